"""The names of the directives, and telling a slip in one from another system's directive."""

from __future__ import annotations

from katr.text.near_misses import abbreviated_by, is_one_edit_from, near_misses

LISTS = {"atoms": "atom", "nodes": "node", "include": "load"} | {
    name: name for name in ("atom", "node", "hide", "uses", "load", "lexicon")
}
IGNORED = ("trace", "pretrace", "count", "countAll", "analyze")
DECLARATIONS = ("citation", "tags", "label")
# These end the statement before them, wherever they stand.
RESERVED = (
    *(name for name in LISTS if name != "include"),
    *(*IGNORED, "vars", "var", "show", "showif", "hideInternal"),
    *("sandhi", "alternative", "dialect", "exec", "native"),
)
# Inside a statement these may be atoms, so they do that only at the start of a line.
UNRESERVED = ("rewrite", "include", "query", "eof", *DECLARATIONS)
DIRECTIVES = RESERVED + UNRESERVED


def directive_meant(name: str) -> str:
    """The directive that `name` is a near miss of, or "" if it is like none."""
    typed = name.lower()
    same = [known for known in DIRECTIVES if known.lower() == typed]
    close = [known for known in DIRECTIVES if is_one_edit_from(typed, known.lower())]
    # Nothing is lost with a directive that has no effect, and other systems have their like.
    effective = [known for known in DIRECTIVES if known not in IGNORED]
    alike = near_misses(name, effective) + sorted(abbreviated_by(name, effective), key=len)
    extended = [known for known in effective if typed.startswith(known.lower())]
    return next(iter(same + close + alike + extended), "")
