"""The usual spellings of common features."""

import re

WORD_CLASSES = frozenset(
    {"n", "propn", "v", "a", "adj", "adv", "pro", "pron", "num", "det", "adp", "intj"}
)
AMBIGUOUS = frozenset({"n", "v", "a", "imp", "subj", "pos", "ind", "comp", "prt"})
"""As atoms these have two common meanings, as `imp` has: the imperative and the imperfect."""
# Each group is one feature as UniMorph spells it, and then as theories and GiellaLT do.
_SPELLINGS = (
    "sg singular sing,pl plural plur,du dual,prs present pres,pst past prt,fut future,"
    "ind indicative,sbjv subjunctive subj,imp imperative imprt,cond conditional,"
    "nfin infinitive inf,act active,pass passive,pfv perfective,ipfv imperfective,prf perfect,"
    "v.ptcp participle ptcp prc,nom nominative,gen genitive,dat dative,acc accusative,"
    "abl ablative,voc vocative,loc locative,ins instrumental,masc masculine msc,fem feminine,"
    "neut neuter neu,pos positive,neg negative,def definite,indf indefinite indef,"
    "cmpr comparative comp,sprl superlative superl,n noun,v verb,adj adjective a"
)
USUAL = {word: group.split()[0] for group in _SPELLINGS.split(",") for word in group.split()}
"""UniMorph's abbreviation for each spelling, both in lower case."""
NUMBER_AND_PERSON = re.compile(r"(?<=\b(?:sg|du|pl))(?=[1-4]\b)|(?<=\b[1-4])(?=(?:sg|du|pl)\b)")
"""The place between the two in `sg1` and `1sg`."""
GIELLALT = {
    "pst": "Prt",
    "sbjv": "Subj",
    "imp": "Imprt",
    "nfin": "Inf",
    "v.ptcp": "Prc",
    "masc": "Msc",
    "neut": "Neu",
    "indf": "Indef",
    "cmpr": "Comp",
    "sprl": "Superl",
    "adj": "A",
    "pro": "Pron",
}
"""GiellaLT's tag, where it is not just UniMorph's with one capital."""


def is_ambiguous(word: str) -> bool:
    """Whether such an atom has no tag until one is declared. In capitals it is UniMorph's tag."""
    return word.lower() in AMBIGUOUS and not word.isupper()
