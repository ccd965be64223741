"""Sets a checkout up in .venv, then runs katr or the tests from there.

python dev.py generate latin Praise    any katr command
python dev.py pytest [OPTION ...]      the tests, on all cores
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
# An idle worker takes a run of neighbouring tests, so a module's fixtures are seldom made twice.
ON_ALL_CORES = ["--numprocesses=logical", "--dist=worksteal"]


def install(requirement: str) -> None:
    """Install the checkout, unless that has been done since the compiled parts last changed."""
    sources = [ROOT / "pyproject.toml", ROOT / "setup.py", ROOT / "katr/vm/layout.py"]
    for suffix in ("pyx", "pxd", "pxi"):
        sources += sorted(ROOT.glob(f"katr/**/*.{suffix}"))
    # The names count too, as an extension that has only moved must be built in its new place.
    named = (bytes(path.relative_to(ROOT)) + path.read_bytes() for path in sources)
    state = hashlib.sha256(b"".join(named)).hexdigest()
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


def run_katr(arguments: list[str]) -> int:
    install(".")
    return subprocess.call([PROGRAMS / "katr", *arguments])


def run_tests(options: list[str]) -> int:
    install(".[dev]")
    environment = {**os.environ, "PATH": f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"}
    # The tests start katr hundreds of times, and each start would compile its modules anew.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [PROGRAMS / "pytest", *ON_ALL_CORES, *options]
    return subprocess.call(command, cwd=ROOT, env=environment)


if __name__ == "__main__":
    arguments = sys.argv[1:]
    sys.exit(run_tests(arguments[1:]) if arguments[:1] == ["pytest"] else run_katr(arguments))
