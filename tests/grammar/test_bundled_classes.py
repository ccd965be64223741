"""Forms of each class of the Spanish, Turkish, English and Latin grammars, model-written."""

from functools import cache

import pytest

import katr
from tests.grammar.entries import is_refused

# A line has a path, then each lemma with all its forms for it.
FORMS = {
    "spanish": """
indicative present sg 1: hablar hablo; pensar pienso; jugar juego; enviar envío; vencer venzo
indicative present sg 1: conocer conozco; conducir conduzco; mecer mezo; cocer cuezo; coger cojo
indicative present sg 1: seguir sigo; delinquir delinco; huir huyo; argüir arguyo; oír oigo
indicative present sg 1: obtener obtengo; deshacer deshago; decir digo; traer traigo; valer valgo
indicative present sg 1: ver veo; ser soy; estar estoy; ir voy; dar doy; saber sé; haber he
indicative present sg 1: sentarse me siento; errar yerro, erro
indicative present sg 3: prever prevé; ver ve; oír oye; reír ríe; estar está; haber ha, hay
indicative present pl 1: oír oímos; dormir dormimos; ir vamos; ser somos
indicative present pl 2: dar dais; guiar guiais; confiar confiáis; huir huis; comer coméis
indicative imperfect pl 1: hablar hablábamos; leer leíamos; ser éramos; ir íbamos; ver veíamos
indicative preterite sg 1: sacar saqué; pagar pagué; cruzar crucé; averiguar averigüé; guiar guie
indicative preterite sg 1: andar anduve; dar di; ir fui; venir vine; rehacer rehíce; poder pude
indicative preterite sg 2: leer leíste; huir huiste; suponer supusiste; ser fuiste
indicative preterite sg 3: leer leyó; pedir pidió; dormir durmió; reír rio; sonreír sonrió
indicative preterite sg 3: hacer hizo; satisfacer satisfizo; reñir riñó; discernir discernió
indicative preterite pl 3: traer trajeron; tejer tejieron; bullir bulleron; construir construyeron
indicative future sg 1: huir huiré; oír oiré; salir saldré; querer querré; decir diré
indicative future sg 1: bendecir bendeciré; predecir predeciré, prediré
conditional pl 1: tener tendríamos; vivir viviríamos
subjunctive present sg 1: dar dé; estar esté; empezar empiece; avergonzar avergüence; caber quepa
subjunctive present pl 1: sentir sintamos; cocer cozamos; contar contemos; reunir reunamos
subjunctive present pl 2: hablar habléis; dar deis; estar estéis; elegir elijáis; ir vayáis
subjunctive past ra pl 1: hablar habláramos; decir dijéramos; ser fuéramos; caer cayéramos
subjunctive past se sg 2: morir murieses; haber hubieses
subjunctive future pl 1: comer comiéremos
imperative affirmative sg 2: tener ten; obtener obtén; abstenerse abstente; poner pon; decir di
imperative affirmative sg 2: predecir predice; salir sal; ser sé; irse vete; quejarse quéjate
imperative affirmative pl 1: lavarse lavémonos; irse vámonos, vayámonos
imperative affirmative pl 2: lavarse lavaos; vestirse vestíos; irse idos; oír oíd
imperative affirmative pl 3: vestirse vístanse; acostarse acuéstense
imperative negative sg 2: hablar no hables; irse no te vayas
gerund: ir yendo; poder pudiendo; venir viniendo; leer leyendo; arrepentirse arrepintiéndose
participle feminine pl: leer leídas; huir huidas; ver vistas; freír fritas, freídas; hacer hechas
""",
    "turkish": """
nominative pl: ev evler; okul okullar; saat saatler; buzdolabı buzdolapları
accusative sg: göz gözü; kız kızı; araba arabayı; rol rolü; kitap kitabı; ağaç ağacı; yurt yurdu
accusative sg: çocuk çocuğu; renk rengi; psikolog psikoloğu; kalp kalbi; hukuk hukuku; oğul oğlu
accusative sg: vakit vakti; kayıp kaybı; hak hakkı; ret reddi; Sinop Sinop'u; yılbaşı yılbaşını
locative sg: ev evde; kitap kitapta; şehir şehirde; Sinop Sinop'ta; denizanası denizanasında
genitive sg: kapı kapının; su suyun; gün günün; Ankara Ankara'nın
instrumental sg: araba arabayla; el elle
nominative sg poss1sg: anne annem; yol yolum; ağız ağzım; buzdolabı buzdolabım
nominative sg poss3sg: anne annesi; su suyu; ömür ömrü
ablative sg poss3sg: ev evinden; köprü köprüsünden
dative sg poss3pl: kitap kitaplarına; oğul oğullarına
dative pl poss3pl: kitap kitaplarına
genitive pl poss2pl: göz gözlerinizin
instrumental sg poss3sg: ev eviyle
copula present sg 1sg: öğrenci öğrenciyim; çocuk çocuğum; oğul oğulum
copula present sg 3sg: çocuk çocuk, çocuktur
copula past sg 1pl: öğrenci öğrenciydik; çocuk çocuktuk
copula past sg 3pl: genç gençtiler, gençlerdi
copula reported pl 2pl: kuş kuşlarmışsınız
copula conditional sg 2sg: baba babaysan
""",
    "english": """
present sg 3: fix fixes; watch watches; miss misses; quiz quizzes; veto vetoes; play plays
present sg 3: cry cries; die dies; hope hopes; have has; do does
past sg 1: stop stopped; visit visited; look looked; fix fixed; refer referred; offer offered
past sg 1: panic panicked; syphon syphoned; agree agreed; hope hoped; tie tied; bring brought
participle present: quit quitting; begin beginning; dye dyeing; see seeing; die dying; be being
participle past: write written; show shown; think thought
pl: box boxes; photo photos; day days; city cities; mouse mice
""",
    "latin": """
active indicative perfective present pl 3: laudō laudāvērunt, laudārunt, laudāvēre
active indicative perfective present pl 3: iuvō iūvērunt, iūvēre; regō rēxērunt, rēxēre
active indicative perfective present sg 1: laudō laudāvī; audiō audīvī, audiī
active indicative perfective present sg 2: audiō audīvistī, audīstī; fleō flēvistī, flēstī
active indicative perfective past sg 3: amō amāverat, amārat; petō petīverat, petierat
active infinitive perfect: amō amāvisse, amāsse; abeō abīsse; moveō mōvisse
passive indicative imperfective future sg 2: laudō laudāberis, laudābere; regō regēris, regēre
genitive sg: faciēs faciēī; diēs diēī; fidēs fideī; epitomē epitomēs; ēchō ēchūs; poēma poēmatis
accusative sg: comētēs comētēn, comētam; boreās boreān, boream; lōtos lōton, lōtum
accusative sg: phaenomenon phaenomenon; hērōs hērōa, hērōem; turris turrim, turrem
accusative sg: basis basim, basin, basem
accusative pl: hostis hostēs, hostīs; lampas lampadas, lampadēs; poēma poēmata; cubīle cubīlia
vocative sg: Orpheus Orpheu; liber liber; legiō legiō; imperātor imperātor; fūr fūr
superlative masculine nominative sg: pius piissimus; niger nigerrimus; malus pessimus
""",
}
CASES = [
    (name, path, *word.split(maxsplit=1))
    for name, text in FORMS.items()
    for path, words in (line.split(": ") for line in text.strip().splitlines())
    for word in words.split("; ")
]
load = cache(katr.load)


@pytest.mark.parametrize(("name", "path", "lemma", "forms"), CASES)
def test_forms(name, path, lemma, forms):
    assert [result.form for result in load(name).query_all(lemma, path)] == forms.split(", ")


@pytest.mark.parametrize("name", FORMS)
def test_no_working_mark_is_left(name):
    letters = {letter for result in load(name).generate() for letter in result.form}
    assert not letters & set("ˇĕᵃᵉᶻ↑´ˈ‿ìᴀɪᴜᴅʸˢⁿᶦʲ")


@pytest.mark.parametrize(
    "entry",
    [
        "Noun root=TBMM",
        "NounSoft root=ev",
        "NounShort root=gizem",
        "NounDouble root=kapı",
        "NounCompoundSoft root=el",
    ],
)
def test_a_turkish_root_that_does_not_suit_its_class_has_no_form(entry):
    assert is_refused(load("turkish"), entry)


@pytest.mark.parametrize("root", ["allow", "walk", "fix"])
def test_an_english_root_with_nothing_to_double_has_no_form(root):
    assert is_refused(load("english"), f"VerbDoubling root={root}")


@pytest.mark.parametrize(
    ("name", "entry", "path", "form"),
    [
        ("english", "Noun root=soliloquy", "pl", "soliloquies"),
        ("english", "Noun root=guy", "pl", "guys"),
        ("latin", "Noun2 root=Vergili", "vocative sg", "Vergilī"),
        ("latin", "Noun2 root=radi", "vocative sg", "radie"),
        ("latin", "Noun2 root=Mārc", "vocative sg", "Mārce"),
        ("latin", "Noun2Greek root=Dēli", "vocative sg", "Dēlie"),
        ("latin", "Noun3 root=sermōn", "nominative sg", "sermō"),
        ("latin", "Noun3 root=carbōn", "nominative sg", "carbō"),
        ("latin", "Noun3 root=pāvōn", "vocative sg", "pāvō"),
        ("latin", "Noun3 root=artemōn", "nominative sg", "artemōn"),
        ("latin", "Noun3 root=Hermōn", "nominative sg", "Hermōn"),
        ("latin", "Noun3 root=rēn", "nominative sg", "rēn"),
        ("spanish", "VerbIr root=ergu stem stressed=yergu", "gerund", "irguiendo"),
        ("spanish", "VerbIr root=ergu stem stressed=yergu", "indicative present sg 1", "yergo"),
    ],
)
def test_the_spelling_of_a_new_root_settles_its_form(name, entry, path, form):
    assert load(name).extended(f"{entry} name=New").query("New", path).form == form


@pytest.mark.parametrize(
    ("name", "entry", "path"),
    [
        ("latin", "Noun3 root=rēg", "nominative sg"),
        ("latin", "Noun3 root=mīlit", "vocative sg"),
        ("latin", "Noun3Neuter root=nōmin", "accusative sg"),
        ("latin", "Noun2R root=agr", "nominative sg"),
        ("latin", "Adjective12R root=pulchr", "positive masculine nominative sg"),
    ],
)
def test_a_cell_that_the_entry_does_not_settle_has_no_form(name, entry, path):
    theory = katr.load(name, lexemes=f"{entry} name=New")
    cells = {" ".join(result.path) for result in theory.generate(["New"])}
    assert cells
    assert path not in cells
