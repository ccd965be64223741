"""#sandhi and #alternative as regular expressions, and the form of a value."""

import re
from unicodedata import normalize

BOUNDARY = "\0"


def joined(atoms):
    return BOUNDARY.join(atom for atom in atoms if atom)


def atoms_of(text):
    return tuple(normalize("NFC", atom) for atom in text.split(BOUNDARY) if atom)


def pattern_of(rewrite, class_of):
    return re.compile("".join(expression(p, class_of) for p in rewrite.pattern), re.DOTALL)


def rewritten(text, rewrite, class_of):
    pattern = pattern_of(rewrite, class_of)
    result, place = "", 0
    while place <= len(text):
        found = pattern.match(text, place)
        if found:
            result += replacement(rewrite, found)
        if found and found[0]:
            place = found.end()
        else:
            result += text[place : place + 1]
            place += 1
    return joined(result.split(BOUNDARY))


def expression(part, class_of):
    match part.kind:
        case "literal":
            return re.escape(part.text)
        case "space":
            return f"{BOUNDARY}*"
        case "end":
            return r"\Z"
        case "capture":
            return f"(?:\\{part.text})"
    members = class_of(part.text)
    if members.is_open:
        excluded = "".join(atom for atom in members.atoms if len(atom) == 1)
        choices = [f"[^{BOUNDARY}{re.escape(excluded)}]"]
    else:
        choices = ["" if atom == "∅" else re.escape(atom) for atom in members.atoms]
    if part.kind == "repeat":
        return f"((?:{'|'.join([*filter(None, choices), BOUNDARY])})*)"
    return f"({'|'.join(choices or ['(?!)'])})"


def replacement(rewrite, found):
    text = ""
    for part in rewrite.replacement:
        if part.kind == "capture":
            text += found[int(part.text)]
        else:
            text += BOUNDARY if part.kind == "space" else part.text
    return BOUNDARY.join([found[0], ",", f"({text})"]) if rewrite.is_alternative else text


def form_of(value, dialect):
    form = "".join(value)
    if dialect == "katr":
        form = re.sub(" +", " ", form.replace("∅", "").replace(",", " ")).strip(" ")
    return normalize("NFC", form)
