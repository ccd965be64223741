import katr
from katr.repl.session import Session
from tests.deep import DEEP


def converse(session, said, line):
    said.clear()
    assert session.run(line)
    assert not any(text.startswith("internal error") for text in said)
    return "\n".join(said)


def test_no_error_ends_it():
    said = []
    session = Session(katr.load, said.append)
    assert "no theory is loaded" in converse(session, said, "Walk past")
    assert "loaded english" in converse(session, said, ":load english")
    for line in (":load nowhere", "Walk:<", "Nobody", ":explian", ":rules", ":show Walk <$", "\0"):
        assert "error" in converse(session, said, line)
    assert converse(session, said, "Walk past") == "Walk:<past> = walked  (walk ed)"
    assert "Walk → Verb:<past> = walk ed" in converse(session, said, ":explain")
    assert "walking" in converse(session, said, "Walk")
    assert not session.run(":quit")


def test_a_fault_in_katr_is_not_passed_off_as_the_users(monkeypatch):
    said = []
    session = Session(katr.load, said.append)
    session.open("english")
    monkeypatch.setattr(katr.Theory, "rules", lambda theory, node: {}[node])
    assert session.run(":rules Walk")
    assert said[-1] == "internal error, which is a fault in katr: KeyError('Walk')"


def test_it_follows_a_loaded_file_through_a_bad_edit(tmp_path):
    (tmp_path / "main.katr").write_text("#load part.katr.\n")
    part, said = tmp_path / "part.katr", []
    part.write_text("A: <> == <<.")
    session = Session(katr.load, said.append)
    session.open(str(tmp_path / "main.katr"))
    part.write_text("A: <> == one.")
    assert converse(session, said, "A x").endswith("= one")
    part.write_text("A: <> == > two.")
    answer = converse(session, said, "A x")
    assert "part.katr:1" in answer
    assert answer.endswith("= one")
    part.write_text("A: <> == eleven.")
    assert converse(session, said, "A x").endswith("= eleven")


def test_forms_and_text_are_analyzed_in_the_theory_as_it_now_is(tmp_path):
    file, said = tmp_path / "t.katr", []
    file.write_text("#show <a>. #citation <b>. Word: <a> == rosā <b> == text.", "utf-8")
    session = Session(katr.load, said.append)
    session.open(str(file))
    assert converse(session, said, ":analyze rosa\u0304") == "rosā  Word:<a>  text"
    assert converse(session, said, ":analyze ROSA --loose") == "rosā  Word:<a>  text"
    assert converse(session, said, ":text Rosā x.").splitlines() == [
        "Rosā x.",
        "  Rosā  Word:<a>   text",
        "  x     not found",
        "",
        "1 of 2 words known (50.0%) in 1 sentence",
    ]
    assert converse(session, said, "text a") == "Word:<a> = rosā"
    assert "write it as :text TEXT" in converse(session, said, ":text --loose")
    file.write_text("#show <a>. Word: <a> == x. Loop: <a> == <a>.")
    assert converse(session, said, ":analyze x").endswith(":check tells why\nx  Word:<a>")


def test_guess_and_fit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = []
    session = Session(katr.load, said.append)
    session.open("english")
    assert (
        "guess: Verb root=blorf <past" in converse(session, said, ":guess blorfed").split("\n")[0]
    )
    listed, *_ = converse(session, said, ":guess walked").split("\n")
    assert ("Walk:<past" in listed, "guess:" in listed) == (True, False)
    assert "guess:" in converse(session, said, ":guess walked")
    assert converse(session, said, ":text --guess Blorfed").endswith("1 more guessed")
    (tmp_path / "my forms.csv").write_text("lemma,past\nblorf,blorfed\n")
    assert "\nname,parent,root\nblorf," in converse(session, said, ":fit 'my forms.csv'")
    assert "1 of 1 word fit" in converse(session, said, ':fit "my forms.csv" -o out.csv')
    assert katr.load("english", lexicons="out.csv").query("blorf", "past").form == "blorfed"
    for line in (":fit", ":fit a -o", ":fit 'a", ":fit a -o b.xlsx", ":fit a --all", ":fit none"):
        assert "error" in converse(session, said, line)


def test_the_advice_of_a_long_fit_report_can_be_followed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.katr").write_text(
        '#show <sg> <pl>. N: <sg> == "<root>" <pl> == "<root>" s. Cat: <> == N <root> == cat.'
    )
    rows = "".join(f"w{n},{'b' * n}a,{'b' * n}en\n" for n in range(1, 23))
    (tmp_path / "f.csv").write_text(f"lemma,sg,pl\n{rows}")
    said = []
    session = Session(katr.load, said.append)
    session.open("t.katr")
    assert "and 2 more (see --all)" in converse(session, said, ":fit f.csv")
    assert converse(session, said, ":fit f.csv --all -o l.tsv").count("cells wrong") == 22
    assert (tmp_path / "l.tsv").read_text("utf-8-sig").startswith("name\tparent\t")
    assert "cannot be written as .ods" in converse(session, said, ":fit f.csv -o l.ods")


def test_the_last_query_is_glossed_and_explained_in_full():
    said = []
    session = Session(katr.load, said.append)
    session.open("english")
    converse(session, said, "Walk participle present")
    assert converse(session, said, ":gloss").split() == ["walk-ing", "walk-PTCP.PRS"]
    assert "by <> == Verb" in converse(session, said, ":explain --full")
    assert converse(session, said, ":gloss eating").split() == ["eat-ing", "eat-PTCP.PRS"]


def test_a_large_paradigm_is_shown_in_part():
    said = []
    session = Session(lambda _: katr.compile(DEEP), said.append)
    session.open("deep")
    text = converse(session, said, "House")
    assert "eva9" in text
    assert text.endswith("10 of the 10,010 cells; for others, change the paths in :show House <$a>")
    assert "eva1b2c3d9" in converse(session, said, ":show House <a1 b2 $c $d>")
