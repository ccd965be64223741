"""The one table of the features and word classes that katr knows, in every tag set that it uses.

A theory names its features as it likes. This table lets katr tag the common ones without being
told, put cells in a grammar's order, and compare the tags of a gold file with a theory's atoms.
"""

from __future__ import annotations

import re
from typing import NamedTuple


class Feature(NamedTuple):
    """A row of the table, which is a feature or a word class. A dash there is "" here."""

    key: str
    """The feature in small letters, as UniMorph abbreviates it if it has it."""
    category: str = ""
    """What it is a value of, if paradigms are put in order by it."""
    name: str = ""
    spellings: str = ""
    """The atoms that get this tag without #tags. If there are any, its name gets it too."""
    leipzig: str = ""
    """The label in a gloss. If it has none here, that is its key in capitals."""
    universal: str = ""
    """The tag in Universal Dependencies, if it has a sure one."""
    giellalt: str = ""
    """The tag in GiellaLT. If it has none here, that is its key with one capital."""
    paralex: str = ""
    """The name of a word class in Paralex, which takes them from LexInfo."""


# The rows are in the order in which grammars divide a paradigm and list the values. `intr` is a
# kind of sentence too, as UniMorph's Turkish has it for questions.
_TABLE = """\
key        category     name          spellings       Leipzig UD             GiellaLT Paralex
n          class        noun          n               -       NOUN           -        noun
propn      class        name          -               -       PROPN          -        properNoun
v          class        verb          v               -       VERB           -        verb
adj        class        adjective     adj,a           -       ADJ            A        adjective
adv        class        adverb        -               -       ADV            -        adverb
pro        class        pronoun       -               -       PRON           Pron     pronoun
det        class        determiner    -               -       DET            -        determiner
num        class        numeral       -               -       NUM            -        numeral
adp        class        adposition    -               -       ADP            -        adposition
intj       class        interjection  -               -       INTJ           -        interjection
aux        class        auxiliary     -               AUX     AUX            -        auxiliary
art        class        article       -               -       DET            -        article
conj       class        conjunction   -               -       CCONJ          -        conjunction
sconj      class        subordinator  -               -       SCONJ          -        conjunction
part       class        particle      -               -       PART           -        particle

act        voice        active        act             -       Voice=Act
mid        voice        middle        -               -       Voice=Mid
pass       voice        passive       pass            -       Voice=Pass

nfin       mood         infinitive    nfin,inf        INF     VerbForm=Inf   Inf
ind        mood         indicative    ind             -       Mood=Ind
sbjv       mood         subjunctive   sbjv,subj       -       Mood=Sub       Subj
opt        mood         optative      -               -       Mood=Opt
pot        mood         potential     -               -       Mood=Pot
cond       mood         conditional   cond            -       Mood=Cnd
imp        mood         imperative    imp,imprt       -       Mood=Imp       Imprt
v.ptcp     mood         participle    v.ptcp,ptcp,prc PTCP    VerbForm=Part  Prc
cvb        mood         converb       -               CVB
msdr       mood         masdar

prs        tense        present       prs,pres        -       Tense=Pres
impf       tense        imperfect
imperfect  tense        imperfect
pst        tense        past          pst,prt         -       Tense=Past     Prt
perf       tense        perfect
plup       tense        pluperfect
pluperfect tense        pluperfect
fut        tense        future        fut             -       Tense=Fut
futperf    tense

ipfv       aspect       imperfective  ipfv            -       Aspect=Imp
pfv        aspect       perfective    pfv             -       Aspect=Perf
prf        aspect       perfect       prf
prog       aspect       progressive   -               PROG    Aspect=Prog
hab        aspect       habitual      -               -       Aspect=Hab
iter       aspect       iterative     -               -       Aspect=Iter
prosp      aspect       prospective   -               -       Aspect=Prosp

pos        polarity     positive      pos             -       Polarity=Pos
neg        polarity     negative      neg             -       Polarity=Neg

decl       sentence     declarative   -               DECL
intr       sentence     intransitive  -               INTR

cmpr       degree       comparative   cmpr,comp       -       Degree=Cmp     Comp
sprl       degree       superlative   sprl,superl     -       Degree=Sup     Superl

fin        -            finite        -               -       VerbForm=Fin
v.cvb      -            converb       -               CVB     VerbForm=Conv
v.msdr     -            -             -               NMLZ    VerbForm=Vnoun
antip      -            antipassive   -               ANTIP   Voice=Antip
appl       -            applicative   -               APPL
caus       -            causative     -               CAUS    Voice=Cau
recp       -            reciprocal    -               RECP    Voice=Rcp
refl       -            reflexive     -               REFL
tr         -            transitive    -               TR
adm        -            admirative    -               -       Mood=Adm
irr        -            irrealis      -               IRR     Mood=Irr
quot       -            quotative     -               QUOT    Mood=Qot
proh       -            prohibitive   -               PROH
q          -            interrogative -               Q
compl      -            completive    -               COMPL
dur        -            durative      -               DUR
res        -            resultative   -               RES
fh         -            firsthand     -               -       Evident=Fh
nfh        -            non-firsthand -               -       Evident=Nfh
form       -            formal        -               -       Polite=Form
infm       -            informal      -               -       Polite=Infm
elev       -            elevated      -               -       Polite=Elev
humb       -            humble        -               -       Polite=Humb
incl       -            inclusive     -               INCL    Clusivity=In
excl       -            exclusive     -               EXCL    Clusivity=Ex
anim       -            animate       -               -       Animacy=Anim
inan       -            inanimate     -               -       Animacy=Inan
hum        -            human         -               -       Animacy=Hum
nhum       -            non-human     -               -       Animacy=Nhum
cop        -            copula        -               COP
foc        -            focus         -               FOC
top        -            topic         -               TOP
rel        -            relative      -               REL
sbj        -            subject       -               SBJ
obj        -            object        -               OBJ
obl        -            oblique       -               OBL
poss       -            possessive    -               POSS
ben        -            benefactive   -               BEN     Case=Ben
prt        -            partitive     -               -       Case=Par
trans      -            translative   -               -       Case=Tra
priv       -            privative     -               -       Case=Abe
term       -            terminative   -               -       Case=Ter
in+ess     -            inessive      -               -       Case=Ine
in+all     -            illative      -               -       Case=Ill
in+abl     -            elative       -               -       Case=Ela
at+ess     -            adessive      -               -       Case=Ade
at+all     -            allative      -               -       Case=All
at+abl     -            ablative      -               -       Case=Abl

indf       definiteness indefinite    indf,indef      -       Definite=Ind   Indef
ndef       definiteness indefinite
def        definiteness definite      def             -       Definite=Def

pss1s      possessor
pss2s      possessor
pss3s      possessor
pss1d      possessor
pss2d      possessor
pss3d      possessor
pss1p      possessor
pss2p      possessor
pss3p      possessor

1s         subject
2s         subject
3s         subject
1p         subject
2p         subject
3p         subject

sg         number       singular      sg,sing         -       Number=Sing
du         number       dual          du              -       Number=Dual
tri        number       trial         -               -       Number=Tri
pauc       number       paucal        -               -       Number=Pauc
pl         number       plural        pl,plur         -       Number=Plur

0          person       -             -               -       Person=0
1          person       -             -               -       Person=1
2          person       -             -               -       Person=2
3          person       -             -               -       Person=3
4          person       -             -               -       Person=4

masc       gender       masculine     masc,msc        M       Gender=Masc    Msc
fem        gender       feminine      fem             F       Gender=Fem
neut       gender       neuter        neut,neu        N       Gender=Neut    Neu

nom        case         nominative    nom             -       Case=Nom
voc        case         vocative      voc             -       Case=Voc
acc        case         accusative    acc             -       Case=Acc
erg        case         ergative      -               ERG     Case=Erg
abs        case         absolutive    -               ABS     Case=Abs
gen        case         genitive      gen             -       Case=Gen
dat        case         dative        dat             -       Case=Dat
abl        case         ablative      abl             -       Case=Abl
loc        case         locative      loc             -       Case=Loc
ins        case         instrumental  ins             -       Case=Ins
ess        case         essive        -               -       Case=Ess
all        case         allative      -               ALL     Case=All
com        case         comitative    -               COM     Case=Com
"""
FEATURES = [
    Feature(*["" if cell == "-" else cell for cell in line.split()])
    for line in _TABLE.splitlines()[1:]
    if line
]

USUAL = {
    spelling: feature.key
    for feature in FEATURES
    if feature.spellings
    for spelling in (*feature.spellings.split(","), feature.name)
}
"""The key for each usual spelling: `pl` for `plural`."""
AMBIGUOUS = frozenset({"n", "v", "a", "imp", "subj", "pos", "ind", "comp", "prt"})
"""Atoms that have two common meanings, as `imp` has: the imperative and the imperfect."""
NUMBER_AND_PERSON = re.compile(r"(?<=\b(?:sg|du|pl))(?=[1-4]\b)|(?<=\b[1-4])(?=(?:sg|du|pl)\b)")
"""The place between the two in `sg1` and `1sg`."""

Category = frozenset[str]
"""The keys of a category's values."""


def _values_of(category: str) -> Category:
    return frozenset(feature.key for feature in FEATURES if feature.category == category)


PERSONS, NUMBERS, GENDERS = AGREEMENT = tuple(map(_values_of, ("person", "number", "gender")))
WORD_CLASSES = (_values_of("class") | {"a", "pron"}) - {"aux", "art", "conj", "sconj", "part"}
"""The words that mean a word class even in small letters, where `part` may be a participle."""
UNMARKED = frozenset({"act", "ind", "pos", "fin", "finite", "decl", "declarative", "affirmative"})
"""Tags take these for granted: a form is active unless they say that it is passive."""
PLAINEST = frozenset({"3", "sg", "masc"})
"""A form that does not show agreement is at least in the cell that has these."""
INHERENT = frozenset({*USUAL.values(), "anim", "inan", "hum", "nhum", "tr", "intr"}) - {"cmpr"}
"""A node's tag may say what all its words are, as in `#tags Feminine=FEM`, and be no word class.

COMP is read as `cmpr`, but on a node it is the complementizer.
"""
ARGUMENTS = ("nom", "erg", "abs", "acc", "dat", "ben", "gen", "pss")
"""UniMorph's arguments, in the order in which a path that does not name them has them."""

_ORDERED = {
    feature.key: (rank, feature.category)
    for rank, feature in enumerate(FEATURES)
    if feature.category not in ("", "class")
}
_UNORDERED = next(rank for rank, feature in enumerate(FEATURES) if not feature.category), ""
_CLASSES = [feature for feature in FEATURES if feature.category == "class"]
_CLASS_OF_TAG = {
    tag.upper(): word_class
    for word_class in reversed(_CLASSES)
    for tag in filter(None, (word_class.key, word_class.universal, word_class.giellalt))
}


def is_ambiguous(word: str) -> bool:
    """Whether such an atom has no tag until one is declared. In capitals it is UniMorph's tag."""
    return word.lower() in AMBIGUOUS and not word.isupper()


def category_of(atom: str) -> str:
    """The category of a feature in a usual spelling: `number` for `plural`. It may be ""."""
    return _ORDERED.get(USUAL.get(atom, atom), _UNORDERED)[1]


def rank_of(atom: str) -> tuple[int, str]:
    """A key to sort by. Features with no category come between a verb's and those of agreement."""
    return _ORDERED.get(USUAL.get(atom, atom), _UNORDERED)[0], atom


def paradigm_order(path: tuple[str, ...]) -> list[tuple[int, str]]:
    """A key that sorts cells as a grammar would list them."""
    return sorted(map(rank_of, path))


def word_class_tagged(tag: str) -> Feature | None:
    """The word class that a tag of any tag set names. `V.PTCP` names the verb."""
    tag = tag.upper()
    return _CLASS_OF_TAG.get("V" if tag.startswith("V.") else tag)
