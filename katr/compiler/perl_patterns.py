"""#sandhi patterns that were written for Finkel's KATR, in which they are Perl's."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from katr.compiler.reading import Reading
from katr.syntax import tree

PERL_HINT = "#rewrite has contexts, {a | b} and $v?, as in #rewrite {t | d} => c / _ i ."
_PATTERN = r"#\s*+\w++(.*?)=>"
_SIGNS = (
    r"\$[\w-]+(?:#\w+)?\*?(?:\\\w)?|(?P<escape>\\[bdswBDSW])|\\."
    r"|(?P<sign>[\[(.]|\{(?=[0-9])|\A\^|(?<=\S)[?+*|])"
)


def perl_signs(text: str, offset: int = 0) -> Iterator[str]:
    """What would have a meaning of its own in Perl, in the rewrite that starts at `offset`."""
    pattern = re.compile(_PATTERN).match(text, offset)
    matches = re.finditer(_SIGNS, pattern[1].strip() if pattern else "")
    return filter(None, (match["escape"] or match["sign"] for match in matches))


def perl_message(sign: str) -> str:
    if len(sign) > 1:
        return f"'{sign}' is the letter {sign[1]} here, and not what it is in Perl"
    return f"this pattern matches no form: '{sign}' is a letter here, and not what it is in Perl"


def report_perl_patterns(reading: Reading, is_in_an_atom: Callable[[str], bool]) -> None:
    """Those with a sign that no form can have. `katr check` finds the others, by running them."""
    written = ""  # by the rules so far
    for document, rewrite in reading.statements:
        if type(rewrite) is tree.Rewrite and document.source:
            for sign in perl_signs(document.source.text, rewrite.offset):
                if len(sign) > 1 or not (sign in written or is_in_an_atom(sign)):
                    message, where = perl_message(sign), (document, rewrite.offset)
                    reading.report("warning", "perl-pattern", message, where, hint=PERL_HINT)
                    break
            written += "".join(piece.text for piece in rewrite.replacement)
            written += "()" * rewrite.is_alternative
