"""The names that users may rely on: classes, what their words give, cells and lexemes.

Inner nodes may change. The forms here are model-written.
"""

import re
from functools import cache
from pathlib import Path

import pytest

import katr
from katr.bundled import theories

PAGE = Path(__file__).parents[2] / "docs/grammars.md"

# A line has a new word's entry, a cell, and the cell's first form.
NEW_WORDS = {
    "latin": """
VerbA root=salt | active indicative imperfective present sg 1 | saltō
VerbA root=son stem perfect=sonu stem supine=sonit | active infinitive perfect | sonuisse
VerbA root=min voices=deponent | active indicative imperfective present sg 1 | minor
VerbE root=deb | passive imperative future pl 3 | debentor
VerbC root=addūc stem perfect=addūx stem supine=adduct | passive participle future | addūcendus
VerbI root=vest voices=intransitive | active infinitive perfect | vestīvisse
VerbIO root=fod stem perfect=fōd stem supine=foss | active infinitive present | fodere
VerbEsse prefix=inter | active infinitive present | interesse
VerbIre prefix=sub | active infinitive present | subīre
VerbFerre prefix=per | active infinitive perfect | pertulisse
VerbDare prefix=vēnum | active infinitive present | vēnumdare
VerbFacere prefix=cale | active infinitive perfect | calefēcisse
Noun1 root=stell | genitive pl | stellārum
Noun2 root=hort | genitive pl | hortōrum
Noun2R root=gener | nominative sg | gener
Noun2R root=capr nominative sg=caper | vocative sg | caper
Noun2Neuter root=vēl | nominative pl | vēla
Noun3 root=augur | genitive pl | augurum
Noun3 root=Solōn | nominative sg | Solōn
Noun3Neuter root=marmor | nominative pl | marmora
Noun3I root=aur | genitive pl | aurium
Noun3INeuter root=ovīl | nominative pl | ovīlia
Noun4 root=port | genitive pl | portuum
Noun4Neuter root=ver | nominative pl | verua
Noun5 root=fid | accusative sg | fidem
Adjective12 root=firm | comparative feminine dative sg | firmiōrī
Adjective12R root=prosper | superlative masculine nominative sg | prosperrimus
Adjective3 root=moll | positive neuter nominative pl | mollia
""",
    "english": """
Verb root=talk | past sg 3 | talked
Verb root=enter | participle present | entering
Verb root=stay | present sg 3 | stays
VerbInE root=mov | infinitive | move
VerbInY root=dr | past sg 3 | dried
VerbWithEn root=fall past=fell | participle past | fallen
Noun root=piano | pl | pianos
Noun root=ox pl=oxen | pl | oxen
""",
}
# A line has a lexeme's name, and an entry that must give the same forms.
NAMED_WORDS = {
    "hebrew": """
Write | Qal root=כתב
LieDown | QalShakhav root=שכב
Say | QalAmar root=אמר
Disappear | Nifal root=עלם
Bless | Piel root=ברך
BePitied | Pual root=רחם
Apologise | Hitpael root=צדק
Promise | Hifil root=בטח
BePlaced | Hufal root=עמד
""",
    "sanskrit": """
Voice | ConsonantStem root=vāc
Mountain | IOrUStem root=gir vowel=i
Cow | FeminineIOrUStem root=dhen vowel=u
River | DerivedLongVowelStem root=nad
Earth | RadicalLongVowelStem root=bh vowel=ū
""",
}
load = cache(katr.load)


def cases(texts):
    return [
        (name, *line.split(" | "))
        for name, text in texts.items()
        for line in text.strip().splitlines()
    ]


@pytest.mark.parametrize("name", theories())
def test_each_class_and_lexeme_that_the_manual_names_is_there(name):
    section = PAGE.read_text("utf-8").split(f"\n## {name.title()}\n")[1].partition("\n## ")[0]
    named = set(re.findall(r"`([A-Z]\w+)`", section))
    assert named
    assert named <= set(load(name).nodes)


@pytest.mark.parametrize(("name", "entry", "cell", "form"), cases(NEW_WORDS))
def test_a_class_inflects_a_new_word(name, entry, cell, form):
    assert load(name).extended(f"{entry} name=New").query("New", cell).form == form


@pytest.mark.parametrize(("name", "lexeme", "entry"), cases(NAMED_WORDS))
def test_a_new_word_gets_the_forms_of_the_bundled_one(name, lexeme, entry):
    theory = load(name).extended(f"{entry} name=New")
    bundled = [(result.path, result.form) for result in theory.generate(lexeme)]
    assert bundled
    assert [(result.path, result.form) for result in theory.generate("New")] == bundled


def test_a_users_names_for_words_stay_free():
    theory = katr.load("latin", lexemes=["Noun1 name=aqua root=aqu", "Noun1 name=Water root=aqu"])
    assert theory.query("aqua", "genitive pl").form == "aquārum"
