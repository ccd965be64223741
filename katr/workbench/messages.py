"""Messages as the page shows them: without advice about flags, which cannot be given there."""

import re

_FLAG = r"(?<!\S)--[a-z][a-z-]+\b"
# The shortest ending of a line that holds the advice, and can go.
_CLAUSE = re.compile(rf"(?m)(?:; |,? or |, (?=until ))(?:(?!; |,? or |, until ).)*?{_FLAG}[^;\n]*$")
_ASIDE = re.compile(rf" \(see (?:also )?{_FLAG}\)")
_HINT_LINE = re.compile(rf"\n  (?![ \d]*\|).*{_FLAG}.*")


def without_flags(message: str) -> str:
    """Quoted lines of a file, which have a bar after their number, stay as they are."""
    lines = [
        line if re.match(r" *\d+ \|", line) else _CLAUSE.sub("", _ASIDE.sub("", line))
        for line in message.split("\n")
    ]
    return _HINT_LINE.sub("", "\n".join(lines))


def hint_without_flags(hint: str) -> str:
    hint = without_flags(hint)
    return "" if re.search(_FLAG, hint) else hint
