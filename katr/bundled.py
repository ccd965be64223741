"""The theories that are installed with katr."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# In a checkout the folder lies beside the package.
FOLDER = _PACKAGE / "grammar" if (_PACKAGE / "grammar").is_dir() else _PACKAGE.parent / "grammar"


def is_bundled(file: str) -> bool:
    return Path(file).resolve().parent == FOLDER.resolve()


def theories() -> dict[str, Path]:
    """Their files, by bare name."""
    return {p.stem: p for p in sorted(FOLDER.iterdir()) if p.suffix in (".katr", ".dtr")}
