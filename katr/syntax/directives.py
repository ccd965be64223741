"""The names of the directives, and telling a slip in one from another system's directive."""

from __future__ import annotations

from katr.text.wording import near_misses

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
_SHORTEST_START = 3


def directive_meant(name: str) -> str:
    """The directive that `name` is a near miss of, or "" if it is like none."""
    from rapidfuzz.distance.OSA import distance

    typed = name.lower()
    nearest = sorted(DIRECTIVES, key=lambda known: distance(typed, known.lower()))
    if distance(typed, nearest[0].lower()) <= 1:
        return nearest[0]
    # Nothing is lost with a directive that has no effect, and other systems have their like.
    effective = [known for known in nearest if known not in IGNORED]
    alike = near_misses(name, effective)
    for known in effective:
        shorter, longer = sorted((typed, known.lower()), key=len)
        if known in alike or (len(shorter) >= _SHORTEST_START and longer.startswith(shorter)):
            return known
    return ""
