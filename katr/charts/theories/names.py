"""Names for a theory's nodes, variables and atoms."""

from unicodedata import category

from katr.text.characters import in_nfc


def unique(name: str, taken: set[str]) -> str:
    """The name, with a number if it is taken. It is taken from now on."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate)
    return candidate


def node_name(name: str) -> str:
    kept = (c if category(c)[0] in "LMN" or (c in "-'" and n) else "_" for n, c in enumerate(name))
    return in_nfc("".join(kept)) or "_"
