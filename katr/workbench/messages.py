"""The page shows an error's message and hint, and gives its own advice in place of an option's.

Advice goes on an indented line below its message, which is how the page knows to set it apart.
"""

from collections.abc import Iterable

from katr.errors import Diagnostic, InputError, KatrError

_SEE_THE_DERIVATION = "the Query tab shows its derivation"

# What can be done in the page, by the flag or command that a terminal would advise.
IN_THE_PAGE = {
    "--dialect": "for a KATR theory, make the first line '#dialect katr.'",
    "--fill-gaps": "to fill the gaps, complete the table first",
    "--ignore": "remove the column",
    "--lexeme": "add one by its class and root",
    "katr chart induce": "for a table of word forms, choose Paste your own, and induce a chart",
    "katr check": "to see why, open the file itself",
    "katr explain": _SEE_THE_DERIVATION,
}


def advice_on(fault: Diagnostic | KatrError) -> str:
    """The hint, and what the page offers in place of the option."""
    if fault.option is None:
        return fault.hint
    own = IN_THE_PAGE.get(fault.option.flag)
    if isinstance(fault, Diagnostic) and fault.code == "limit":
        own = _SEE_THE_DERIVATION  # The page cannot raise a limit.
    return ", or ".join(filter(None, [fault.hint, own]))


def reworded(finding: Diagnostic) -> Diagnostic:
    """A finding whose hint has all the advice for the page."""
    return finding._replace(hint=advice_on(finding), option=None)


def for_page(error: Exception) -> str:
    if isinstance(error, InputError):
        return "\n".join(str(reworded(finding)) for finding in error.diagnostics)
    if isinstance(error, KatrError):
        return _with_advice(error.message, error)
    return str(error)


def notes(findings: Iterable[Diagnostic]) -> list[str]:
    """Findings about a text that is not in the editor, where the file's name would say nothing."""
    return [
        (f"line {finding.line}: " if finding.line else "") + _with_advice(finding.message, finding)
        for finding in findings
    ]


def _with_advice(message: str, fault: Diagnostic | KatrError) -> str:
    advice = advice_on(fault)
    return f"{message}\n  {advice}" if advice else message
