"""Sets a checkout up in .venv, then runs katr or the tests from there.

python dev.py generate latin Praise    any katr command
python dev.py pytest [OPTION ...]      the tests
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def install(requirement: str) -> None:
    """Install the checkout, unless that has been done since the compiled parts last changed."""
    sources = [ROOT / "pyproject.toml", ROOT / "setup.py", ROOT / "katr/vm/layout.py"]
    sources += sorted([*ROOT.glob("katr/**/*.pyx"), *ROOT.glob("katr/**/*.pxi")])
    state = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    stamp = ENVIRONMENT / "installed"
    if stamp.exists() and stamp.read_text() in (state + requirement, state + ".[dev]"):
        return
    print(f"Installing katr into {ENVIRONMENT}; this takes a minute.", file=sys.stderr)
    if not PROGRAMS.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [str(PROGRAMS / "python"), "-m", "pip", "--disable-pip-version-check"]
    if status := subprocess.call([*pip, "install", "-q", "-e", requirement], cwd=ROOT):
        sys.exit(status)
    stamp.write_text(state + requirement)


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["pytest"]
    install(".[dev]" if testing else ".")
    command = arguments if testing else ["katr", *arguments]
    environment = {**os.environ, "PATH": f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"}
    program = str(PROGRAMS / command[0])
    return subprocess.call([program, *command[1:]], cwd=ROOT if testing else None, env=environment)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
