"""What `katr compile` does once its arguments have been read."""

import os
import sys

from katr.cli.loader import Loader
from katr.cli.output import open_output, tell
from katr.errors import UsageError


def compile_theory(theory: str, loader: Loader, output: str | None = None) -> None:
    compiled = loader.load(theory)
    target = output or os.path.splitext(theory)[0] + ".katrc"
    if target == "-" and sys.stdout.isatty():
        raise UsageError("a .katrc file is not text; name a file with -o")
    with open_output(target) as stream:
        stream.write(compiled.to_bytes())
    if output is None and not loader.notices.quiet:
        tell(f"wrote {target}")
