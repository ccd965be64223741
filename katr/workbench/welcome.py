"""What the start page offers."""

from pathlib import Path

from katr import bundled, charts
from katr.workbench.documents import Document

STARTER, PASTED = "(starter)", "(pasted)"
_LABELS = {STARTER: "Start small", PASTED: "Paste your own"}


def examples() -> dict[str, Document]:
    """The documents that every workbench has. None of them is ever written."""
    files = bundled.theories() | {path.name: path for path in charts.bundled().values()}
    starter = Document(Path(__file__).with_name("static") / "starter.katr")
    grammars = {name: Document(path) for name, path in files.items()}
    return {STARTER: starter, PASTED: Document(), **grammars}


def choice(name: str, document: Document) -> dict[str, object]:
    return {
        "name": name,
        "label": _LABELS.get(name, document.name),
        "about": "" if document.savable else _summary(document),
        "isGrammar": not (name in _LABELS or document.savable),
    }


def _summary(document: Document) -> str:
    if not document.path:
        return "A KATR or DATR theory, a paradigm chart, or a table of forms from a spreadsheet."
    return bundled.summary(document.path)
