from functools import cache

import pytest

import katr
from tests.grammar.entries import is_refused

CELLS = (
    "dictionary form",
    "nominative sg",
    "nominative du",
    "accusative pl",
    "instrumental sg",
    "instrumental pl",
    "genitive sg",
    "genitive pl",
    "locative pl",
    "vocative sg",
)

# An entry, and its forms for CELLS. A slash parts variants.
NOUNS = """
AStem root=dev: deva devaḥ devau devān devena devaiḥ devasya devānām deveṣu deva
AStem root=rām: rāma rāmaḥ rāmau rāmān rāmeṇa rāmaiḥ rāmasya rāmāṇām rāmeṣu rāma
AStem root=rath: ratha rathaḥ rathau rathān rathena rathaiḥ rathasya rathānām ratheṣu ratha
NeuterAStem root=bis: bisa bisam bise bisāni bisena bisaiḥ bisasya bisānām biseṣu bisa
LongAStem root=sen: senā senā sene senāḥ senayā senābhiḥ senāyāḥ senānām senāsu sene
IOrUStem root=har vowel=i: hari hariḥ harī harīn hariṇā haribhiḥ hareḥ harīṇām hariṣu hare
FeminineIOrUStem root=mat vowel=i: mati matiḥ matī matīḥ matyā matibhiḥ mateḥ/matyāḥ matīnām
    matiṣu mate
NeuterIOrUStem root=vār vowel=i: vāri vāri vāriṇī vārīṇi vāriṇā vāribhiḥ vāriṇaḥ vārīṇām vāriṣu
    vāri/vāre
DerivedLongVowelStem root=nār: nārī nārī nāryau nārīḥ nāryā nārībhiḥ nāryāḥ nārīṇām nārīṣu nāri
DerivedLongUStem root=cam: camū camūḥ camvau camūḥ camvā camūbhiḥ camvāḥ camūnām camūṣu camu
RadicalLongVowelStem root=śr vowel=ī: śrī śrīḥ śriyau śriyaḥ śriyā śrībhiḥ śriyaḥ/śriyāḥ
    śriyām/śrīṇām śrīṣu śrīḥ
RStem root=dāt: dātṛ dātā dātārau dātṝn dātrā dātṛbhiḥ dātuḥ dātṝṇām dātṛṣu dātaḥ
FeminineRStem root=svas: svasṛ svasā svasārau svasṝḥ svasrā svasṛbhiḥ svasuḥ svasṝṇām svasṛṣu svasaḥ
KinshipRStem root=pit: pitṛ pitā pitarau pitṝn pitrā pitṛbhiḥ pituḥ pitṝṇām pitṛṣu pitaḥ
FeminineKinshipRStem root=māt: mātṛ mātā mātarau mātṝḥ mātrā mātṛbhiḥ mātuḥ mātṝṇām mātṛṣu mātaḥ
OStem root=g: go gauḥ gāvau gāḥ gavā gobhiḥ goḥ gavām goṣu gauḥ
AuStem root=n: nau nauḥ nāvau nāvaḥ nāvā naubhiḥ nāvaḥ nāvām nauṣu nauḥ
ConsonantStem root=diś: diś dik diśau diśaḥ diśā digbhiḥ diśaḥ diśām dikṣu dik
ConsonantStem root=yudh: yudh yut yudhau yudhaḥ yudhā yudbhiḥ yudhaḥ yudhām yutsu yut
ConsonantStem root=budh: budh bhut budhau budhaḥ budhā bhudbhiḥ budhaḥ budhām bhutsu bhut
RetroflexStem root=viś: viś viṭ viśau viśaḥ viśā viḍbhiḥ viśaḥ viśām viṭsu viṭ
AnStem root=rāj: rājan rājā rājānau rājñaḥ rājñā rājabhiḥ rājñaḥ rājñām rājasu rājan
AnStem root=ātm: ātman ātmā ātmānau ātmanaḥ ātmanā ātmabhiḥ ātmanaḥ ātmanām ātmasu ātman
NeuterAnStem root=karm: karman karma karmaṇī karmāṇi karmaṇā karmabhiḥ karmaṇaḥ karmaṇām karmasu
    karma/karman
NeuterAnStem root=nām: nāman nāma nāmnī/nāmanī nāmāni nāmnā nāmabhiḥ nāmnaḥ nāmnām nāmasu nāma/nāman
InStem root=kar: karin karī kariṇau kariṇaḥ kariṇā karibhiḥ kariṇaḥ kariṇām kariṣu karin
NeuterInStem root=bal: balin bali balinī balīni balinā balibhiḥ balinaḥ balinām baliṣu bali/balin
AntStem root=dhīm: dhīmat dhīmān dhīmantau dhīmataḥ dhīmatā dhīmadbhiḥ dhīmataḥ dhīmatām dhīmatsu
    dhīman
NeuterAntStem root=jag: jagat jagat jagatī jaganti jagatā jagadbhiḥ jagataḥ jagatām jagatsu jagat
SStem root=vedh: vedhas vedhāḥ vedhasau vedhasaḥ vedhasā vedhobhiḥ vedhasaḥ vedhasām vedhaḥsu vedhaḥ
NeuterSStem root=man: manas manaḥ manasī manāṃsi manasā manobhiḥ manasaḥ manasām manaḥsu manaḥ
NeuterSStem root=hav vowel=i: havis haviḥ haviṣī havīṃṣi haviṣā havirbhiḥ haviṣaḥ haviṣām haviḥṣu
    haviḥ
"""


@cache
def sanskrit():
    return katr.load("sanskrit", strict=True)


@pytest.mark.parametrize("line", NOUNS.replace("\n    ", " ").strip().splitlines())
def test_a_class_gives_the_principal_forms(line):
    entry, forms = line.split(": ")
    theory = sanskrit().extended(f"{entry} name=New")
    made = ["/".join(result.form for result in theory.query_all("New", cell)) for cell in CELLS]
    assert made == forms.split()


def test_the_n_of_a_root_is_left_alone():
    theory = sanskrit().extended("NeuterAStem root=āmravan name=New")
    assert theory.query("New", "nominative du").form == "āmravane"


@pytest.mark.parametrize(
    "entry",
    [
        "AStem root=deva",
        "IOrUStem root=agni vowel=i",
        "ConsonantStem root=manas",
        "ConsonantStem root=upānah",
        "RetroflexStem root=marut",
        "AStem root=देव",
    ],
)
def test_a_root_that_its_class_cannot_inflect_has_no_forms(entry):
    assert is_refused(sanskrit(), entry)
