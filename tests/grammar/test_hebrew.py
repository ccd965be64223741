import unicodedata
from functools import cache

import pytest

import katr
from tests.grammar.entries import is_refused

CELLS = (
    "perfect 3 masculine sg",
    "perfect 1 masculine sg",
    "imperfect 3 masculine sg",
    "imperfect 2 feminine sg",
    "participle feminine sg",
    "imperative masculine sg",
    "infinitive",
)

# An entry, and its forms for CELLS. A slash separates variants, and a hyphen is a gap.
VERBS = """
Qal root=כתב: כָּתַב כָּתַבְתִּי יִכְתֹּב תִּכְתְּבִי כּוֹתֶבֶת כְּתֹב לִכְתֹּב
Qal root=שלח: שָׁלַח שָׁלַחְתִּי יִשְׁלַח תִּשְׁלְחִי שׁוֹלַחַת שְׁלַח לִשְׁלֹחַ
Qal root=עמד: עָמַד עָמַדְתִּי יַעֲמֹד תַּעַמְדִי עוֹמֶדֶת עֲמֹד לַעֲמֹד
Qal root=חשב shewa=silent: חָשַׁב חָשַׁבְתִּי יַחְשֹׁב תַּחְשְׁבִי חוֹשֶׁבֶת חֲשֹׁב לַחְשֹׁב
Qal root=מצא: מָצָא מָצָאתִי יִמְצָא תִּמְצְאִי מוֹצֵאת מְצָא לִמְצֹא
Qal root=בנה: בָּנָה בָּנִיתִי יִבְנֶה תִּבְנִי בּוֹנָה בְּנֵה לִבְנוֹת
Qal root=ישב: יָשַׁב יָשַׁבְתִּי יֵשֵׁב תֵּשְׁבִי יוֹשֶׁבֶת שֵׁב לָשֶׁבֶת
Qal root=ידע: יָדַע יָדַעְתִּי יֵדַע תֵּדְעִי יוֹדַעַת דַּע לָדַעַת
Qal root=קום: קָם קַמְתִּי יָקוּם תָּקוּמִי קָמָה קוּם לָקוּם
Qal root=שיר: שָׁר שַׁרְתִּי יָשִׁיר תָּשִׁירִי שָׁרָה שִׁיר לָשִׁיר
Qal root=נשם: נָשַׁם נָשַׁמְתִּי יִנְשֹׁם תִּנְשְׁמִי נוֹשֶׁמֶת נְשֹׁם לִנְשֹׁם
QalA root=שאל: שָׁאַל שָׁאַלְתִּי יִשְׁאַל תִּשְׁאֲלִי שׁוֹאֶלֶת שְׁאַל לִשְׁאֹל
QalStative root=גדל: גָּדַל גָּדַלְתִּי יִגְדַּל תִּגְדְּלִי גְּדֵלָה גְּדַל לִגְדֹּל
QalE root=ישן: יָשֵׁן יָשַׁנְתִּי יִישַׁן תִּישְׁנִי יְשֵׁנָה יְשַׁן לִישֹׁן
QalE root=מות: מֵת מַתִּי יָמוּת תָּמוּתִי מֵתָה מוּת לָמוּת
QalO root=בוא: בָּא בָּאתִי יָבוֹא תָּבוֹאִי בָּאָה בּוֹא לָבוֹא
QalAlef root=אכל: אָכַל אָכַלְתִּי יֹאכַל תֹּאכְלִי אוֹכֶלֶת אֱכֹל לֶאֱכֹל
QalNunEither root=נפל: נָפַל נָפַלְתִּי יִפֹּל תִּפְּלִי נוֹפֶלֶת נְפֹל לִנְפֹּל/לִפֹּל
QalNunA root=נסע: נָסַע נָסַעְתִּי יִסַּע תִּסְּעִי נוֹסַעַת סַע לִנְסֹעַ
QalNunShort root=לקח: לָקַח לָקַחְתִּי יִקַּח תִּקְּחִי לוֹקַחַת קַח לָקַחַת
QalDoubled root=חגג: חָגַג חָגַגְתִּי יָחֹג תָּחֹגִּי חוֹגֶגֶת חֹג לָחֹג
QalDoubledA root=קלל: קַל קַלְתִּי יֵקַל תֵּקַלִּי קַלָּה קַל לָקֹל
QalShakhav root=שכב: שָׁכַב שָׁכַבְתִּי יִשְׁכַּב תִּשְׁכְּבִי שׁוֹכֶבֶת שְׁכַב לִשְׁכַּב
QalAmar root=אמר: אָמַר אָמַרְתִּי יֹאמַר תֹּאמְרִי אוֹמֶרֶת אֱמֹר לוֹמַר
QalHalakh root=הלך: הָלַךְ הָלַכְתִּי יֵלֵךְ תֵּלְכִי הוֹלֶכֶת לֵךְ לָלֶכֶת
QalNatan root=נתן: נָתַן נָתַתִּי יִתֵּן תִּתְּנִי נוֹתֶנֶת תֵּן לָתֵת
QalHaya root=היה: הָיָה הָיִיתִי יִהְיֶה תִּהְיִי - הֱיֵה לִהְיוֹת
QalYakhol root=יכל: יָכֹל יָכֹלְתִּי יוּכַל תּוּכְלִי יְכוֹלָה - -
Nifal root=כנס: נִכְנַס נִכְנַסְתִּי יִכָּנֵס תִּכָּנְסִי נִכְנֶסֶת הִכָּנֵס לְהִכָּנֵס
Nifal root=ראה: נִרְאָה נִרְאֵיתִי יֵרָאֶה תֵּרָאִי נִרְאֵית הֵרָאֵה לְהֵרָאוֹת
Nifal root=ילד: נוֹלַד נוֹלַדְתִּי יִוָּלֵד תִּוָּלְדִי נוֹלֶדֶת הִוָּלֵד לְהִוָּלֵד
Nifal root=סוג: נָסוֹג נְסוּגוֹתִי יִסּוֹג תִּסּוֹגִי נְסוֹגָה הִסּוֹג לְהִסּוֹג
NifalA root=ענה: נַעֲנָה נַעֲנֵיתִי יֵעָנֶה תֵּעָנִי נַעֲנֵית הֵעָנֵה לְהֵעָנוֹת
NifalNun root=נצל: נִצַּל נִצַּלְתִּי יִנָּצֵל תִּנָּצְלִי נִצֶּלֶת הִנָּצֵל לְהִנָּצֵל
NifalDoubled root=מסס: נָמַס נָמַסְתִּי יִמַּס תִּמַּסִּי נְמַסָּה הִמַּס לְהִמֵּס
Piel root=קים: קִיֵּם קִיַּמְתִּי יְקַיֵּם תְּקַיְּמִי מְקַיֶּמֶת קַיֵּם לְקַיֵּם
Piel root=שלח: שִׁלַּח שִׁלַּחְתִּי יְשַׁלַּח תְּשַׁלְּחִי מְשַׁלַּחַת שַׁלַּח לְשַׁלַּח
Piel root=נצח tsere=kept: נִצֵּחַ נִצַּחְתִּי יְנַצֵּחַ תְּנַצְּחִי מְנַצַּחַת נַצֵּחַ לְנַצֵּחַ
Piel root=זהה: זִהָה זִהִיתִי יְזַהֶה תְּזַהִי מְזַהָה זַהֵה לְזַהוֹת
Piel root=תרגם: תִּרְגֵּם תִּרְגַּמְתִּי יְתַרְגֵּם תְּתַרְגְּמִי מְתַרְגֶּמֶת תַּרְגֵּם לְתַרְגֵּם
Pual root=מלא: מֻלָּא מֻלֵּאתִי יְמֻלָּא תְּמֻלְּאִי מְמֻלֵּאת - -
Hitpael root=שנה: הִשְׁתַּנָּה הִשְׁתַּנֵּיתִי יִשְׁתַּנֶּה תִּשְׁתַּנִּי מִשְׁתַּנָּה הִשְׁתַּנֵּה לְהִשְׁתַּנּוֹת
Polel root=עוד: עוֹדֵד עוֹדַדְתִּי יְעוֹדֵד תְּעוֹדְדִי מְעוֹדֶדֶת עוֹדֵד לְעוֹדֵד
Polal root=סבב: סוֹבַב סוֹבַבְתִּי יְסוֹבַב תְּסוֹבְבִי מְסוֹבֶבֶת - -
Hitpolel root=כון: הִתְכּוֹנֵן הִתְכּוֹנַנְתִּי יִתְכּוֹנֵן תִּתְכּוֹנְנִי מִתְכּוֹנֶנֶת הִתְכּוֹנֵן לְהִתְכּוֹנֵן
Hifil root=חלט shewa=silent: הֶחְלִיט הֶחְלַטְתִּי יַחְלִיט תַּחְלִיטִי מַחְלִיטָה הַחְלֵט לְהַחְלִיט
Hifil root=ירד: הוֹרִיד הוֹרַדְתִּי יוֹרִיד תּוֹרִידִי מוֹרִידָה הוֹרֵד לְהוֹרִיד
Hifil root=בוא: הֵבִיא הֵבֵאתִי יָבִיא תָּבִיאִי מְבִיאָה הָבֵא לְהָבִיא
Hifil root=רוח shape=strong: הִרְוִיחַ הִרְוַחְתִּי יַרְוִיחַ תַּרְוִיחִי מַרְוִיחָה הַרְוַח לְהַרְוִיחַ
HifilYod root=יטב: הֵיטִיב הֵיטַבְתִּי יֵיטִיב תֵּיטִיבִי מֵיטִיבָה הֵיטֵב לְהֵיטִיב
HifilNun root=נכה: הִכָּה הִכֵּיתִי יַכֶּה תַּכִּי מַכָּה הַכֵּה לְהַכּוֹת
HifilDoubled root=גנן: הֵגֵן הֵגַנְתִּי יָגֵן תָּגֵנִּי מְגִנָּה הָגֵן לְהָגֵן
Hufal root=קום: הוּקַם הוּקַמְתִּי יוּקַם תּוּקְמִי מוּקֶמֶת - -
HufalNun root=נכר: הֻכַּר הֻכַּרְתִּי יֻכַּר תֻּכְּרִי מֻכֶּרֶת - -
HufalDoubled root=סבב: הוּסַב הוּסַבְתִּי יוּסַב תּוּסַבִּי מוּסַבָּה - -
"""

OTHER_CELLS = """
Qal root=בנה: perfect 3 feminine sg = בָּנְתָה
Qal root=בנה: perfect 2 feminine sg = בָּנִית
Qal root=בנה: imperfect 3 feminine pl = תִּבְנֶינָה
Qal root=בנה: imperative masculine pl = בְּנוּ
Qal root=מצא: perfect 2 feminine sg = מָצָאת
Qal root=מצא: imperfect 3 feminine pl = תִּמְצֶאנָה
Qal root=כתב: imperative feminine sg = כִּתְבִי
Qal root=כתב: participle feminine pl = כּוֹתְבוֹת
Qal root=שמע: participle masculine sg = שׁוֹמֵעַ
Qal root=שמע: perfect 2 feminine sg = שָׁמַעַתְּ/שָׁמַעְתְּ
QalNun root=נקם: infinitive = לִנְקֹם
QalNun root=נטה: infinitive = לִנְטוֹת
QalHaya root=חיה: imperfect 3 masculine sg = יִחְיֶה
Piel root=חיה: perfect 3 masculine sg = חִיָּה
Qal root=גבה shape=strong: perfect 3 masculine sg = גָּבַהּ
QalA root=בחר: imperative feminine sg = בַּחֲרִי
QalE root=ישן: imperfect 1 masculine sg = אִישַׁן
QalNatan root=נתן: perfect 1 masculine pl = נָתַנּוּ
Nifal root=ילד: imperfect 1 masculine sg = אִוָּלֵד
NifalA root=ענה: perfect 3 feminine sg = נֶעֶנְתָה
Piel root=נצח tsere=kept: imperfect 3 feminine pl = תְּנַצַּחְנָה
Piel root=שעמם: perfect 3 masculine sg = שִׁעְמֵם
Piel root=סנכרן: perfect 3 masculine sg = סִנְכְּרֵן
Hifil root=קום: perfect 2 masculine pl = הֲקַמְתֶּם
Hifil root=עיר: perfect 2 masculine pl = הַעַרְתֶּם
Hufal root=חלט shewa=silent: perfect 3 masculine sg = הֻחְלַט
"""


@cache
def hebrew():
    return katr.load("hebrew", strict=True)


def paradigm(entry):
    cells = {}
    for result in hebrew().extended(f"{entry} name=New").generate(["New"]):
        cells.setdefault(" ".join(result.path), []).append(result.form)
    return {cell: "/".join(forms) for cell, forms in cells.items()}


def lines(text):
    return [line.split(": ") for line in unicodedata.normalize("NFC", text).strip().splitlines()]


@pytest.mark.parametrize(("entry", "forms"), lines(VERBS))
def test_a_class_gives_the_principal_forms(entry, forms):
    made = paradigm(entry)
    assert [made.get(cell, "-") for cell in CELLS] == forms.split()


@pytest.mark.parametrize(("entry", "equation"), lines(OTHER_CELLS))
def test_a_cell_with_a_rule_of_its_own(entry, equation):
    cell, forms = equation.split(" = ")
    assert paradigm(entry)[cell] == forms


@pytest.mark.parametrize(
    "entry",
    [
        "Qal root=תרגם",
        "Hifil root=תרגם",
        "Polel root=תרגם",
        "Hitpael root=שחוה",
        "Qal root=קם",
        "Qal root=בני",
        "Qal root=ktb",
        "Qal root=חיה",
        "QalA root=היה",
        "QalNun root=כתב",
        "HifilDoubled root=כתב",
        "QalAlef root=כתב",
        "QalHalakh root=קום",
        "QalNatan root=נפל",
    ],
)
def test_a_root_that_its_class_cannot_inflect_has_no_forms(entry):
    assert is_refused(hebrew(), entry)


@pytest.mark.parametrize(("name", "form"), lines("ToBurn: שָׂרַף\nToSwim: שָׂחָה"))
def test_a_word_with_sin_has_its_dot(name, form):
    assert hebrew().query(name, "perfect 3 masculine sg").form == form


def test_every_form_is_in_hebrew_letters_and_points():
    signs = {sign for result in hebrew().generate() for sign in result.form}
    assert {unicodedata.name(sign).split()[0] for sign in signs} == {"HEBREW"}
