"""The instruction set and the tables of a `.katrc` file.

The writer, the verifier, the disassembler and the machine's C declarations are all derived from
this file. `setup.py` runs it before anything is built, so it imports nothing from katr.
"""

from __future__ import annotations

from enum import IntEnum

MAGIC = b"\x89KATRC\r\n"
VERSION = 4

NONE = 0xFFFFFFFF
OPCODE_BITS = 4
FILTER_DEPTH = 4
FILTER_BUCKETS = 256
FILTER_WIDTH = 64
# A *symbol* of a #rewrite is a code point in NFD, perhaps with this bit, or the edge of the form.
ATTACHED = 1 << 21
FORM_EDGE = 0x110000


class Op(IntEnum):
    """An instruction is one word: the opcode in the low bits and the operand above it."""

    operand: str
    meaning: str

    def __new__(cls, code: int, operand: str, meaning: str) -> Op:
        member = int.__new__(cls, code)
        member._value_, member.operand, member.meaning = code, operand, meaning
        return member

    RETURN = 0, "", "End the call; its value is all that it has added."
    ATOM = 1, "atom", "Add an atom to the value."
    SLOT = 2, "slot", "Add the atoms that the local node keeps in a slot."
    VARIABLE = 3, "element", "Add the atoms that an element of the left side matched."
    OPEN = 4, "", "Start a path."
    CLOSE = 5, "", "Take what was added since OPEN, and the remainder, as the path."
    CUT = 6, "", "Take what was added since OPEN as the path."
    LOCAL_PATH = 7, "", "Take the whole local path as the path."
    GLOBAL_PATH = 8, "", "Take the global path as the path."
    ASK_LOCAL = 9, "", "Ask the local node for the path."
    ASK_NODE = 10, "node", "Ask a node for the path."
    ASK_GLOBAL = 11, "", "Ask the global node for the path, which becomes the global path."
    ASK_QUOTED = 12, "node", "Ask a node for the path; the two become the global context."
    BLOCK = 13, "", "Fail the call and try no other rule."
    UNBOUND = 14, "name", "Fail the rule, which uses a variable that its left side lacks."
    CHOICE = 15, "jump", "Start one of a choice's alternatives, or skip to the end of the choice."


class Kind(IntEnum):
    """What answers for a node: its rules, nothing, or a node of the library."""

    RULES = 0
    UNDEFINED = 1
    IDEM = 2
    IMPLODE = 3
    EXPLODE = 4
    REVERSE = 5
    FIRST = 6
    REST = 7
    LAST = 8
    LENGTH = 9
    FAIL = 10
    # These work on the whole path.
    ADD = 11
    SUBTRACT = 12
    COMPARE = 13
    SUBSEQ = 14
    ASCII = 15
    CHARS = 16
    HYPHENATE = 17
    SED = 18
    AND = 19
    OR = 20
    NOT = 21
    EQUAL = 22
    MEMBER = 23
    DEBUG = 24
    # These may read a context or make a call.
    SYSTEM = 25
    LOCAL = 26
    GLOBAL = 27
    GLOBAL_NODE = 28
    GLOBAL_PATH = 29
    GPATH = 30
    GNODE = 31
    QUERY_NODE = 32
    QUERY_PATH = 33
    QPATH = 34
    QNODE = 35
    UNSUPPORTED = 36


class Mode(IntEnum):
    """How often an element of a left side occurs: `a`, `$v?`, `$v*`, `$v+`, `!a`."""

    ONE = 0
    OPTIONAL = 1
    MANY = 2
    SOME = 3
    ABSENT = 4


# The sign after a variable, by the number of its `Mode`.
QUANTIFIERS = ("", "?", "*", "+")


class Part(IntEnum):
    """What a part of the pattern or the replacement of a #sandhi is."""

    LITERAL = 0
    CLASS = 1
    REPEAT = 2
    SPACE = 3
    CAPTURE = 4
    END = 5


class Role(IntEnum):
    """What a sound of a #rewrite stands for."""

    LISTED = 0  # one of its texts
    UNLISTED = 1  # a letter that is none of them
    COPY = 2  # what another sound matched
    MAPPING = 3  # the text with the same number as the one that another matched


class Declared(IntEnum):
    """What #citation, #tags and #label can say."""

    CITATION = 0
    TAG = 1
    WORD_CLASS = 2
    LABEL = 3
    TITLE = 4
    LANGUAGE = 5
    GLOSS = 6


ENUMS: dict[str, type[IntEnum]] = {
    enum.__name__: enum for enum in (Op, Kind, Mode, Part, Role, Declared)
}

# Every field is a 32-bit word. Its type is one of:
#   "number"   anything;
#   "table"    a row of that table, or a member of that enum; "table?" may also be NONE;
#   "*table"   the end of a run of rows, which starts where the previous row's run ends.
TABLES: dict[str, dict[str, str]] = {
    "settings": {"is_katr": "number"},
    "strings": {"text": "*text", "node": "nodes?"},
    "index": {"string": "strings?"},
    "classes": {
        "name": "strings",
        "is_open": "number",
        "members": "*members",
        "class_bits": "*class_bits",
    },
    "members": {"atom": "strings"},
    "class_bits": {"bits": "number"},
    "nodes": {
        "name": "strings",
        "shape": "shapes",
        "is_hidden": "number",
        "place": "number",
        "slots": "*slots",
        "rule_places": "*rule_places",
    },
    "slots": {"slot_atoms": "*slot_atoms"},
    "slot_atoms": {"atom": "strings"},
    "rule_places": {"place": "number"},
    "shapes": {
        "kind": "Kind",
        "is_shared": "number",
        "slot_count": "number",
        "root": "trie",
        "rules": "*rules",
        "set_rules": "*set_rules",
    },
    "rules": {
        "written": "number",
        "length": "number",
        "literals": "number",
        "is_set": "number",
        "at_end": "number",
        "keeps_match": "number",
        "elements": "*elements",
        "code": "*code",
    },
    "elements": {
        "atom": "strings?",
        "variable": "classes?",
        "tag": "strings?",
        "mode": "Mode",
        "same_as": "number",
        "new_atom": "strings?",
        "new_element": "number",
    },
    "code": {"instruction": "number"},
    "trie": {"edges": "*edges", "class_edges": "*class_edges", "endings": "*endings"},
    "edges": {"atom": "strings", "target": "trie"},
    "class_edges": {"variable": "classes", "target": "trie"},
    "endings": {"rule": "rules"},
    "set_rules": {"rule": "rules", "masks": "*masks"},
    "masks": {"word": "number", "required": "number", "forbidden": "number"},
    "rewrites": {
        "is_alternative": "number",
        "starts_at_boundary": "number",
        "pattern_length": "number",
        "place": "number",
        "parts": "*parts",
    },
    "parts": {"kind": "Part", "variable": "classes?", "captured": "number", "choices": "*choices"},
    "choices": {"first": "number", "letters": "*letters"},
    "letters": {"letter": "number"},
    "filters": {"low": "number", "high": "number"},
    "shows": {"branches": "*branches"},
    "branches": {"path": "sequences?", "value": "sequences?", "show_paths": "*show_paths"},
    "show_paths": {"show_items": "*show_items"},
    "show_items": {"text": "strings?", "variable": "classes?"},
    "queries": {"node": "strings", "path": "sequences", "value": "sequences?", "place": "number"},
    "sequences": {"sequence_atoms": "*sequence_atoms"},
    "sequence_atoms": {"atom": "strings"},
    "files": {"name": "strings", "place": "number"},
    "warnings": {
        "code": "strings",
        "message": "strings",
        "file": "strings",
        "line": "number",
        "column": "number",
        "length": "number",
        "source_line": "strings",
        "hint": "strings",
    },
    "extension": {"own_nodes": "number", "hides_internal": "number", "next_place": "number"},
    "vocabulary": {
        "atom": "strings",
        "in_paths": "number",
        "is_segment": "number",
        "is_declared": "number",
    },
    "sound_rules": {
        "rewrite": "rewrites",
        "text": "strings",
        "reads_output": "number",
        "left": "number",
        "target": "number",
        "right": "number",
        "sounds": "*sounds",
    },
    "sounds": {
        "role": "Role",
        "mode": "Mode",
        "same_as": "number",
        "is_used": "number",
        "sound_texts": "*sound_texts",
    },
    "sound_texts": {"is_part": "number", "symbols": "*symbols"},
    "symbols": {"symbol": "number"},
    "declarations": {"kind": "Declared", "path": "sequences", "text": "strings"},
}

# The released versions before this one. Each has the same tables, up to its last.
LAST_TABLES = {1: "warnings", 3: "declarations"}
