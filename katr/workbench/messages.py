"""The page shows an error's message and hint, and gives its own advice in place of an option's.

A *remark* is a message and its hint. They are sent as two fields, so the page can set them apart.
"""

from collections.abc import Iterable

from katr.errors import Diagnostic, InputError, KatrError, joined_advice

Remark = dict[str, str]

_SEE_THE_DERIVATION = "the Query tab shows its derivation"

# What can be done in the page, by the flag or command that a terminal would advise.
IN_THE_PAGE = {
    "--dialect": "for a KATR theory, make the first line '#dialect katr.'",
    "--fill-gaps": "complete the table first to fill the gaps",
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
    own = IN_THE_PAGE.get(fault.option.flag, "")
    if isinstance(fault, Diagnostic) and fault.code == "limit":
        own = _SEE_THE_DERIVATION  # The page cannot raise a limit.
    return joined_advice(fault.hint, fault.option._replace(advice=own))


def reworded(finding: Diagnostic) -> Diagnostic:
    """A finding whose hint has all the advice for the page."""
    return finding._replace(hint=advice_on(finding), option=None)


def remark(message: str, hint: str = "") -> Remark:
    return {"message": message, "hint": hint}


def for_page(error: Exception) -> list[Remark]:
    if isinstance(error, InputError):
        return [
            remark(str(finding._replace(hint="", option=None)), advice_on(finding))
            for finding in error.diagnostics
        ]
    if isinstance(error, KatrError):
        return [remark(error.message, advice_on(error))]
    return [remark(str(error))]


def notes(findings: Iterable[Diagnostic]) -> list[Remark]:
    """Findings about a text that is not in the editor, where the file's name would say nothing."""
    return [
        remark((f"line {found.line}: " if found.line else "") + found.message, advice_on(found))
        for found in findings
    ]
