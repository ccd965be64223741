"""Messages as the page shows them: with advice that can be followed there, on a line of its own."""

import re
from collections.abc import Iterable

from katr.errors import Diagnostic

# Advice for the terminal, and what the page offers instead. Other advice about flags is dropped.
IN_THE_PAGE = {
    "--fill-gaps lets the classes fill them": "to fill them, complete the table first",
    "use: katr chart induce": "choose Paste your own, and induce a chart from it",
    "see katr explain": "the Query tab shows its derivation",
    "use --dialect katr": "make the first line '#dialect katr.'",
    ", as with --lexeme 'Noun root=cat'": " by its class and root",
    "run katr check on the file itself": "open the file itself",
    "--ignore it": "remove the column",
}

_FLAG = r"(?<!\S)--[a-z][a-z-]+\b"
# The shortest ending of a line that holds the advice, and can go.
_CLAUSE = re.compile(rf"(?m)(?:; |,? or |, (?=until ))(?:(?!; |,? or |, until ).)*?{_FLAG}[^;\n]*$")
_ASIDE = re.compile(rf" \(see (?:also )?{_FLAG}\)")
_HINT_LINE = re.compile(rf"\n  (?![ \d]*\|).*{_FLAG}.*")
# Up to the first semicolon that is not in a quotation or a path.
_BEFORE_HINT = re.compile(r"""((?>(?<!\w)'[^'\n]*'|"[^"\n]*"|<[^<>\n]*>|[^\n])*?); (.+)""")


def without_flags(message: str) -> str:
    """Quoted lines of a file, which have a bar after their number, stay as they are."""
    lines = [
        line if re.match(r" *\d+ \|", line) else _reworded(line) for line in message.split("\n")
    ]
    return _HINT_LINE.sub("", "\n".join(lines))


def hint_without_flags(hint: str) -> str:
    hint = without_flags(hint)
    return "" if re.search(_FLAG, hint) else hint


def parted(message: str, hint: str = "") -> tuple[str, str]:
    """What is wrong, and the hint. Without one of its own, that is what follows a semicolon."""
    message, hint = without_flags(message), hint_without_flags(hint)
    found = None if hint else _BEFORE_HINT.fullmatch(message)
    return (found[1], found[2]) if found else (message, hint)


def for_page(message: object, hint: str = "") -> str:
    """One text, with the hint on an indented line as a diagnostic has it."""
    return "\n  ".join(filter(None, parted(str(message), hint)))


def notes(diagnostics: Iterable[Diagnostic]) -> list[str]:
    """Findings about a text that is not in the editor, where the file's name would say nothing."""
    return [
        for_page(f"line {each.line}: " * bool(each.line) + each.message, each.hint)
        for each in diagnostics
    ]


def _reworded(line: str) -> str:
    for advice, instead in IN_THE_PAGE.items():
        line = line.replace(advice, instead)
    return _CLAUSE.sub("", _ASIDE.sub("", line))
