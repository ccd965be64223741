import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import katr
from katr.analysis._lines import LineTable
from katr.analysis.index import _HEADER, write_index
from katr.errors import InputError
from katr.formats import Analyzer

TEXT = "#show <sg> <pl a>. Rose: <> == rosā. Boat: <sg> == łódź."
THEORY = katr.compile(TEXT)
ROSE = [("Rose", ("sg",), "rosā"), ("Rose", ("pl", "a"), "rosā")]


def test_every_cell_is_found_in_order():
    analyzer = Analyzer(THEORY)
    assert analyzer.analyze("rosa\u0304") == analyzer.analyze("ROSA", loose=True) == ROSE
    assert analyzer.analyze("rosa") == []
    assert analyzer.analyze("Lodz", loose=True) == [("Boat", ("sg",), "łódź")]


def test_a_saved_index_is_used_until_the_theory_or_the_cells_change(tmp_path):
    index, fresh = tmp_path / "index", katr.compile(TEXT)
    Analyzer(THEORY, index=index)
    assert Analyzer(fresh, index=index).analyze("rosā") == ROSE
    assert fresh.statistics.queries == 0
    assert Analyzer(fresh, index=index, show="<sg>").analyze("rosā") == ROSE[:1]
    changed = katr.compile(TEXT.replace("rosā", "rosa"))
    assert Analyzer(changed, index=index, show="<sg>").analyze("rosā") == []


def test_a_damaged_index_is_rebuilt(tmp_path):
    index = tmp_path / "index"
    Analyzer(THEORY, index=index)
    good = index.read_bytes()
    changes = [good[:at] + b"\xff" + good[at + 1 :] for at in range(12, len(good), 5)]
    for damaged in [*(good[:at] for at in range(0, len(good), 5)), *changes]:
        index.write_bytes(damaged)
        assert Analyzer(THEORY, index=index).analyze("rosā") == ROSE
        assert index.read_bytes() == good
    for rows in (b"no end", b"\n", b"a\tb\n"):
        write_index(index, _HEADER.unpack_from(good)[2], rows)
        assert Analyzer(THEORY, index=index).analyze("rosā") == ROSE


def test_an_index_of_the_first_version_is_rebuilt(tmp_path):
    index = tmp_path / "index"
    Analyzer(THEORY, index=index)
    magic, _, digest, *_ = _HEADER.unpack_from(index.read_bytes())
    rows = "Old\tsg\trosā\n".encode()
    index.write_bytes(_HEADER.pack(magic, 1, digest, len(rows), zlib.crc32(rows)) + rows)
    assert Analyzer(THEORY, index=index).analyze("rosā") == ROSE


def test_a_saved_index_is_not_used_for_other_lemmas_or_tags(tmp_path):
    for naming, answer in [
        ({}, "Boat+sg"),
        ({"lemmas": True}, "Boat+Sg"),
        ({"citation": "sg"}, "łódź+Sg"),
        ({"citation": "sg", "tags": {"sg": "One"}}, "łódź+One"),
        ({}, "Boat+sg"),
    ]:
        for _ in range(2):
            analyzer = Analyzer(THEORY, index=tmp_path / "index", **naming)
            assert analyzer.lookup("łódź".encode(), echo=False).decode() == f"{answer}\n\n"
            assert analyzer.analyze("łódź") == [("Boat", ("sg",), "łódź")]


def test_each_real_word_of_a_cell_is_found_once():
    text = "#show <a> <a>. Word: <a> == {realise | name} d.\n#alternative ise => ize ."
    analyzer = Analyzer(katr.compile(text))
    for form in ("realised", "realized", "named"):
        assert analyzer.analyze(form) == [("Word", ("a",), form)]
    assert analyzer.analyze("realise (ize)d") == []


def test_lookup_matches_in_nfc_and_echoes_what_it_is_given():
    sent = "ło\u0301dz\u0301".encode()
    assert Analyzer(THEORY).lookup(sent) == sent + b"\tBoat+sg\n\n"


def test_an_atom_with_a_space_adds_no_column():
    analyzer = Analyzer(katr.compile("#show <a\\ b>. Word: <> == x."))
    assert analyzer.analyze_tsv(b"x") == (b"x\tWord\ta b\tx\n", 0)


def test_another_file_is_never_overwritten(tmp_path):
    (tmp_path / "notes").write_text("notes")
    with pytest.raises(InputError, match="not a katr index"):
        Analyzer(THEORY, index=tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "notes"


LINE = st.text("a\0é", max_size=10).map(lambda text: text.encode() + b"\n")


@given(st.lists(st.tuples(LINE, LINE)), st.lists(LINE))
def test_the_table_agrees_with_a_search(pairs, others):
    table = LineTable(b"".join(k for k, _ in pairs), b"".join(v for _, v in pairs))
    asked = [key for key, _ in pairs] + others
    found = [b"".join(value for key, value in pairs if key == line) for line in asked]
    expected = b"".join((values or b"?") + b"." for values in found), found.count(b"")
    assert table.answer(b"".join(asked), None, b"", b"?", b".") == expected
    table.drop_repeats()
    once = (b"".join(dict.fromkeys(values.splitlines(keepends=True))) + b"." for values in found)
    assert table.answer(b"".join(asked), None, b"", b"", b".")[0] == b"".join(once)
