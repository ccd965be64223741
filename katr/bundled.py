"""The theories that are installed with katr."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).parent
# In a checkout the folder lies beside the package.
FOLDER = _PACKAGE / "grammar" if (_PACKAGE / "grammar").is_dir() else _PACKAGE.parent / "grammar"


def is_bundled(file: str) -> bool:
    return Path(file).resolve().parent == FOLDER.resolve()


def theories() -> dict[str, Path]:
    """The file of each bundled theory, by its bare name."""
    return {p.stem: p for p in sorted(FOLDER.iterdir()) if p.suffix in (".katr", ".dtr")}


def summary(file: Path) -> str:
    """The first sentence of the comment that opens a file of katr's own."""
    comment = re.split(r"\.\s", file.read_text(encoding="utf-8"), maxsplit=1)[0]
    return " ".join(line.lstrip("% ") for line in comment.splitlines()) + "."
