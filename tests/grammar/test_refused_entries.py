"""Entries that would give non-words get no forms, and real words that look like them do.

The words are model-written. A line has a class and its entries; a bare word is a root.
"""

from functools import cache

import pytest

import katr

REFUSED = {
    "latin": """
        VerbA: amō, amo, amāre, amare, amā, ama, am-, AM, aM, ам, аm, am1, hortārī, am/amō
        VerbA: son|stem perfect=sonuī, son|stem supine=sonitum, amō|stem perfect=amāv
        VerbE: moneō, monēre, mone, monē, vereor
        VerbC: regō|stem perfect=rēx|stem supine=rēct, regere, sequor, rege
        VerbIO: capiō, capi, patior
        VerbI: audiō, audīre, audi, audī
        VerbIre: red, prefix=redeō, prefix=redīre, prefix=red-, prefix=RED
        VerbEsse: prefix=adsum, prefix=adesse
        VerbFerre: refer, prefix=referō
        Noun1: stella, STELL, στελλ
        Noun2: servus, fīlius, deus
        Noun2R: puerī, serv
        Noun2Neuter: bellum
        Noun3: rēx, rēx|nominative sg=rēx, legiō, homo, mīles, cīvitās
        Noun3Neuter: nōmen, corpus
        Noun3I: cīvis, nūbēs, urbs
        Noun3IPure: turris
        Noun3INeuter: mare
        Noun4: manus
        Noun4Neuter: cornū
        Noun5: diēs, rēs
        Noun1GreekE: epitomē
        Noun1GreekEs: comētēs
        Noun1GreekAs: boreās
        Noun2Greek: lōtos
        Noun2GreekEus: Orpheus, Orph
        Noun2GreekNeuter: phaenomenon
        Noun3Greek: lampas
        Noun3GreekIs: basis
        Noun3GreekMa: poēmat
        Noun4Greek: ēchō
        Adjective12: bonus, bona
        Adjective12R: pulchra
        Adjective3: fortis, forte, fēlīx|positive masculine nominative sg=fēlīx
    """,
    "english": """
        Noun: BOX, ENTITY, HOUSE, CHURCH, FLY, кот, cаt, cat-, BOX|pl=BOXES
        Verb: WALK, TRY, USE, to walk, give up, take off, бег, GOING|past=went
        VerbInE: love
        VerbInY: try, pla
        VerbDoubling: allow, walk, REFER
    """,
    "spanish": """
        VerbAr: cantar, hablar, buscar, llevar, estudiar, lavarse
        VerbAr: canta, cantá, CANT, Cant, кант, cant-
        VerbEr: comer, vivir, atreverse, com|stem future=comeré, pon|stem preterite=puse
        VerbIr: vivir, reír, vestirse, escrib|stem participle=escrito
        VerbErZ: mecer
        VerbTener: obten, prefix=obtener
        VerbTraer: prefix=contraer
        VerbEstar: cant
    """,
    "turkish": """
        Noun: TBMM, EV, ev-, дом, кitap, café, ev2, дом|harmony=front
        NounSoft: ev, KİTAP
        NounProper: ABD, Ankara', Beyoncé, Москва
    """,
    "sanskrit": """
        AStem: deva, devaḥ, देव, DEV, rAm, kRSN, krishn, dév, rāja-putr
        AnStem: rājan
        InStem: yogin
        AntStem: bhagavat, bhagavant
        NeuterSStem: manas, hav|vowel=e
        RStem: dātar, dātṛ
        IOrUStem: agn|vowel=a, agni|vowel=i
        RadicalLongVowelStem: dh|vowel=i
    """,
    "swahili": """
        VerbA: SOM, Som, сом, som-
        VerbShort: la, kula
        VerbLoan: rud, soma
    """,
    "hebrew": """
        Qal: ktb, כָּתַב, לכתוב
        Piel: דיבר, dbr
        Pual: דובר
        Hitpael: התלבש, השתמש, הסתדר, הזדקן
    """,
}
REAL = {
    "latin": """
        VerbA: cre, recre, nūnti, bo, incho, vor, rōbor, st, aestu, Graec, laure, jūdic
        VerbE: ci, flōr, fl
        VerbC: metu|stem perfect=metu, pet|stem perfect=peti, mēi, stem perfect=ōd
        VerbIO: mor, par
        VerbI: or, sc
        VerbIre: prefix=intro, prefix=prae, prefix=retrō
        VerbFerre: prefix=re, prefix=prō, refer|prefix=re
        Noun1: Rōm, Iūdae, āle, Nausica|spelling=unusual
        Noun2: de, fūs, Drūs, Dārī, fīli, equ, Æsōp
        Noun2Neuter: vīn, pōm, aev
        Noun3: ass, āër, bov, Cicerōn
        Noun3Neuter: vās, oss, nominative sg=fās
        Noun3I: ax, mēns, aps
        Noun4: plaus, applaus, ūs
        Noun3GreekIs: cris, poēs, prax
        Noun2GreekEus: Thēse
        Adjective12: postum, idōne, arduu, Rōmān
        Adjective3: tenu, forēns
    """,
    "english": """
        Noun: CPU, DVD, HTML, GPS, TV, MP3, PhD, Ph.D., café, T-shirt, o'clock, ice cream, iPod
        Noun: McDonald, jalapeño, CAPTCHA|spelling=unusual
        Verb: past=quoth, OK, DJ, RSVP, Google, re-enter, ice skate, sauté, dawn, sup
        VerbInE: lov, argu
        VerbInY: cr, soliloqu
    """,
    "spanish": """
        VerbAr: par, prepar, declar, encar, enmascar, azucar, var, ar, tar, almibar, amar, esper
        VerbAr: mir, pase, lo, verse, averigu, wasape
        VerbEr: quer, ca, le, ro
        VerbIr: par, malpar, adquir, prefer, re, o, argü
        VerbVenir: prefix=inter
        VerbPoner: prefix=super, supon|prefix=su
        VerbTraer: contra
    """,
    "turkish": """
        Noun: Türk, kâr, e-posta, çay evi, faks, web
        NounProper: NATO, TÜBİTAK, São Paulo, Iraq, McDonald
    """,
    "sanskrit": """
        AStem: Kṛṣṇ, duḥkh, saṃsār, kailās, ras, āśram
        InStem: dhan
        NeuterSStem: vās, hav|vowel=i
    """,
    "swahili": """
        VerbA: ka, kata, ng'a, kumbuk, chez
        VerbShort: f, ch
        VerbLoan: fikiri, sahau
    """,
    "hebrew": """
        Piel: תרגם, טלגרף, הנדס, שכנע
        Hitpael: לבש, ארגן
    """,
}
load = cache(katr.load)


def entries(texts):
    for name, text in texts.items():
        for parent, words in (line.strip().split(": ") for line in text.strip().splitlines()):
            for word in words.split(", "):
                pairs = (part.rpartition("=") for part in word.split("|"))
                values = {f"{path or 'root'} (text)": value for path, _, value in pairs}
                yield pytest.param(name, {"parent": parent, **values}, id=f"{parent} {word}")


def generated(name, entry):
    theory, warnings = load(name).extended(lexicons=[{"name": "New", **entry}]), []
    return list(theory.generate(["New"], on_formless=warnings.extend)), warnings


@pytest.mark.parametrize(("name", "entry"), list(entries(REFUSED)))
def test_an_entry_is_refused_with_its_row_and_a_value_of_it(name, entry):
    forms, warnings = generated(name, entry)
    assert not forms
    (warning,) = warnings
    assert warning.line
    assert warning.hint.startswith(f"its class {entry['parent']} does not take the <")


@pytest.mark.parametrize(("name", "entry"), list(entries(REAL)))
def test_a_real_word_is_not_refused(name, entry):
    forms, warnings = generated(name, entry)
    assert (len(forms) > 1, warnings) == (True, [])


@pytest.mark.parametrize(
    ("name", "entry", "path"),
    [
        ("latin", "VerbA root=amō", "active infinitive present"),
        ("latin", "Noun2 root=servus", "vocative sg"),
        ("english", "Noun root=BOX", "pl"),
        ("english", "VerbInE root=love", "past"),
        ("spanish", "VerbAr root=cantar", "gerund"),
    ],
)
def test_one_cell_of_a_refused_entry_says_why(name, entry, path):
    theory, warnings = load(name).extended(f"{entry} name=New"), []
    with pytest.raises(katr.QueryFailed):
        theory.query("New", path)
    assert not list(theory.generate(["New"], show=f"<{path}>", on_formless=warnings.extend))
    assert f"does not take the <root> '{entry.partition('=')[2]}'" in warnings[0].hint


@pytest.mark.parametrize(
    ("name", "entry", "path", "form"),
    [
        ("english", "Noun root=loch", "pl", "lochs"),
        ("english", "Noun root=patriarch", "pl", "patriarchs"),
        ("english", "Noun root=Czech", "pl", "Czechs"),
        ("english", "Noun root=brooch", "pl", "brooches"),
        ("english", "Noun root=march", "pl", "marches"),
        ("english", "Noun root=speech", "pl", "speeches"),
        ("english", "Verb root=stomach", "present sg 3", "stomachs"),
        ("english", "Verb root=Open", "past", "Opened"),
        ("english", "Verb root=Bat", "past", "Batted"),
        ("english", "Verb root=début", "past", "débuted"),
        ("latin", "Noun3 root=leōn", "nominative sg", "leō"),
        ("latin", "Noun3 root=latrōn", "nominative sg", "latrō"),
        ("latin", "Noun3 root=tēmōn", "nominative sg", "tēmō"),
        ("latin", "Noun3 root=Scīpiōn", "nominative sg", "Scīpiō"),
        ("latin", "Noun3 root=Solōn", "nominative sg", "Solōn"),
        ("sanskrit", "AStem root=Rām", "instrumental sg", "Rāmeṇa"),
        ("turkish", "NounProper root=Iraq", "locative sg", "Iraq'ta"),
    ],
)
def test_a_rule_gives_the_right_form_where_it_can(name, entry, path, form):
    assert load(name).extended(f"{entry} name=New").query("New", path).form == form
