import unicodedata
from functools import cache

import pytest
from click.testing import CliRunner

import katr
from katr import bundled
from katr.cli.commands.list import list_command

FORMS = """
latin Praise passive indicative imperfective past sg 1 = laudābar
latin Praise passive indicative perfective future pl 3 = laudātī erunt
latin Praise active subjunctive perfective present pl 2 = laudāverītis
latin Warn passive indicative imperfective future sg 2 = monēberis
latin Rule passive infinitive present = regī
latin Take active subjunctive imperfective past sg 1 = caperem
latin Hear active indicative imperfective future sg 3 = audiet
latin Lead active imperative present sg 2 = dūc
latin Follow active indicative imperfective present sg 2 = sequeris
latin Follow active participle present = sequēns
latin Dare active indicative perfective present sg 1 = ausus sum
latin BeAble active indicative imperfective present pl 1 = possumus
latin Cross passive participle future = trānseundus
latin Return active infinitive perfect = redīsse
latin Bear passive indicative imperfective present pl 1 = ferimur
latin Make passive subjunctive imperfective past sg 3 = fieret
latin Refuse active indicative imperfective present sg 3 = nōn vult
latin King vocative sg = rēx
latin Slave vocative sg = serve
latin Body accusative pl = corpora
latin City genitive pl = urbium
latin Hand dative sg = manuī
latin Day dative sg = diēī
latin Good comparative neuter accusative sg = melius
latin Beautiful superlative feminine ablative sg = pulcherrimā
latin Lucky positive neuter accusative sg = fēlīx
hebrew Write imperfect 3 masculine sg = יִכְתֹּב
hebrew Write perfect 2 feminine pl = כְּתַבְתֶּן
hebrew Stand imperfect 3 masculine pl = יַעַמְדוּ
hebrew Cut perfect 1 masculine sg = כָּרַתִּי
hebrew Send perfect 2 feminine sg = שָׁלַחַתְּ
hebrew Say imperfect 1 feminine sg = אֹמַר
hebrew Disappear imperfect 3 masculine sg = יֵעָלֵם
hebrew Bless perfect 3 masculine sg = בֵּרֵךְ
hebrew Speak imperfect 1 masculine sg = אֲדַבֵּר
hebrew BeTold perfect 3 feminine sg = סֻפְּרָה
hebrew Apologise perfect 3 masculine sg = הִצְטַדֵּק
hebrew BePurified perfect 3 masculine sg = הִטַּהֵר
hebrew Jump imperfect 3 masculine sg = יִקְפֹּץ
hebrew Send imperfect 3 masculine sg = יִשְׁלַח
hebrew Believe perfect 1 masculine pl = הֶאֱמַנּוּ
hebrew Promise perfect 3 masculine sg = הִבְטִיחַ
hebrew BePlaced perfect 3 masculine sg = הָעֳמַד
swahili Read negative present sg 1 = sisomi
swahili Read pl 1 past negative = hatukusoma
swahili Read negative subjunctive class7 = kisisome
swahili Eat positive future sg 3 = atakula
swahili Eat negative perfect sg 2 = hujala
swahili Return negative present pl 3 = hawarudi
english Try present sg 3 = tries
english Sleep participle past = slept
english Be past sg 2 = were
sanskrit PureMasculine accusative pl = śucīn
sanskrit PureFeminine instrumental sg = śucyā
sanskrit Sun dative sg = bhānave
sanskrit Mountain instrumental sg = giriṇā
sanskrit Mountain accusative pl = girīn
sanskrit Goddess locative pl = devīṣu
sanskrit Thought accusative sg = dhiyam
sanskrit Voice instrumental pl = vāgbhiḥ
sanskrit Wind nominative sg = marut
"""


@cache
def load(name):
    return katr.load(name, strict=True)


@pytest.mark.parametrize("line", FORMS.strip().splitlines())
def test_form(line):
    query, form = line.split(" = ")
    name, node, *path = query.split()
    assert load(name).query(node, path).form == unicodedata.normalize("NFC", form)


@pytest.mark.parametrize("name", bundled.theories())
def test_every_lexeme_has_forms_with_no_working_marks_left(name):
    theory = load(name)
    results = list(theory.generate())
    assert not theory.warnings
    assert {result.node for result in results} == set(theory.lexemes)
    letters = {letter for result in results for letter in result.form}
    assert not letters & set("˘ĭ()-^ː°əʔṯ")


def test_a_latin_verb_has_120_finite_cells_and_a_deponent_half_as_many():
    for node, count in ("Praise", 120), ("Follow", 60):
        moods = [path[1] for path in {result.path for result in load("latin").generate([node])}]
        assert moods.count("indicative") + moods.count("subjunctive") == count


def test_a_hebrew_root_may_be_typed_as_a_word():
    theory = katr.load("hebrew", lexemes=["Qal name=Pull root=משך"])
    form = theory.query("Pull", "perfect 3 feminine sg").form
    assert form == unicodedata.normalize("NFC", "מָשְׁכָה")


def test_list_names_and_describes_each_theory():
    lines = CliRunner().invoke(list_command).output.splitlines()
    assert [line.split()[0] for line in lines] == list(bundled.theories())
    assert all(line.split()[1].lower() == line.split()[0] for line in lines)
