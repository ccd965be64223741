"""A lexicon's cell may hold choices, as in `{cacti | cactuses}` or `dream{ed|t}`.

They are split here, and not in `katr.lexicon`, because bulk/rows.pxi needs that too.
"""

import re

from katr.limits import MAX_NESTING

MARKS = "{", "|", "}"


def split_choices(cell: str) -> list[str] | None:
    """The cell's texts, with one of `MARKS` between each two. None if a brace is no choice.

    A text keeps the spaces that separate it from a choice, but not those at an alternative's ends.
    """
    parts = [""]
    has_bar: list[bool] = []  # for each open brace
    for token in re.split(r"([{|}])", cell):
        if token == "{":
            has_bar.append(False)
        elif token == "|" and has_bar:
            has_bar[-1] = True
        elif token != "}":
            parts[-1] += token
            continue
        elif not (has_bar and has_bar.pop()):
            return None
        if len(has_bar) > MAX_NESTING:
            return None
        parts += token, ""
    for at in range(1, len(parts), 2):
        if parts[at] != "{":
            parts[at - 1] = parts[at - 1].rstrip()
        if parts[at] != "}":
            parts[at + 1] = parts[at + 1].lstrip()
    blocks = any(
        parts[at] == "!" and parts[at - 1] != "}" and parts[at + 1] != "{"
        for at in range(2, len(parts) - 1, 2)
    )
    return None if has_bar or blocks or len(parts) == 1 else parts
