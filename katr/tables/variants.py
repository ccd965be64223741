"""Several forms in one cell of a wide table: `a / b`, `a, b`, `a; b`, `a ~ b` or `{a | b}`."""

import re
from collections.abc import Sequence

_SIGNS = ",;/~\n"


def listed_forms(text: str, lexeme: str, row: Sequence[str] = ()) -> list[str]:
    """The forms that a cell lists. A sign that the lexeme has is a letter, as in `km/h`.

    A sign with no space beside it separates forms only if the whole `row` shows that it is no
    letter of the word: some form lacks it, or the lexeme is among the listed forms.
    """
    if choice := re.fullmatch(r"\{([^{}]*\|[^{}]*)\}", text):
        return [form.strip() for form in choice[1].split("|")]
    forms = [text]
    for sign in (sign for sign in _SIGNS if sign in text and sign not in lexeme):
        is_no_letter = len(row) == 1 or any(
            sign not in other or lexeme in other.split(sign) for other in row
        )
        between = rf"\s*{sign}\s*" if is_no_letter or sign == "\n" else rf"\s*{sign}\s+|\s+{sign}"
        forms = [part for form in forms for part in re.split(between, form)]
    return forms if all(forms) else [text]
