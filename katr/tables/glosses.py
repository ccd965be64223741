"""Tags and glosses, as tables of forms spell them."""

import re

WORD_CLASSES = frozenset({"n", "v", "a", "adj", "adv", "pro", "pron", "propn", "num", "det"})
# Each group is one feature as theories, UniMorph and GiellaLT usually spell it.
_SPELLINGS = (
    "sg singular sing,pl plural plur,du dual,prs present pres,pst past prt,fut future,"
    "ind indicative,sbjv subjunctive subj,imp imperative imprt,cond conditional,"
    "nfin infinitive inf,act active,pass passive,pfv perfective,ipfv imperfective,prf perfect,"
    "v.ptcp participle ptcp prc,nom nominative,gen genitive,dat dative,acc accusative,"
    "abl ablative,voc vocative,loc locative,ins instrumental,masc masculine msc,fem feminine,"
    "neut neuter neu,pos positive,neg negative,def definite,indf indefinite indef,"
    "cmpr comparative comp,sprl superlative superl,n noun,v verb,adj adjective a"
)
_NUMBER_AND_PERSON = re.compile(r"(?<=\b(?:sg|du|pl))(?=[1-4]\b)|(?<=\b[1-4])(?=(?:sg|du|pl)\b)")
_USUAL = {word: group.split()[0] for group in _SPELLINGS.split(",") for word in group.split()}
_FEATURES = frozenset(_USUAL.values()) - WORD_CLASSES


def split_tags(text: str) -> list[str]:
    return [tag for tag in re.split(r"[;+\s]+", text) if tag]


def tag_words(text: str) -> list[str]:
    """Tags in lower case, with GiellaLT's `Sg1` as `sg` and `1`."""
    return split_tags(_NUMBER_AND_PERSON.sub(";", text.casefold()))


def tag_keys(text: str) -> frozenset[str]:
    return frozenset(_USUAL.get(word, word) for word in tag_words(text))


def is_gloss(text: str) -> bool:
    """Whether `text` has the name of a common feature in it, as `pres.3sg` does."""
    return not tag_keys(text.replace(".", " ")).isdisjoint(_FEATURES)
