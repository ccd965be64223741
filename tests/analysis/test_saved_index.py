"""A saved index is only a cache. Whatever happens to its file, the answers stay right."""

import os
import pickle
import struct
import subprocess
import sys
import zlib
from contextlib import suppress
from random import Random

import pytest

import katr
from katr.analysis.finder import FormFinder
from katr.analysis.folding import Matching
from katr.analysis.index_file import _HEADER
from katr.errors import InputError
from katr.formats import Analyzer
from katr.loading import CompiledFile
from katr.runtime.selection import Selection
from tests.searches import scaled

TEXT = "#show <sg> <pl a>. Rose: <> == rosā. Boat: <sg> == łódź."
THEORY = katr.compile(TEXT)
ROSE = [("Rose", ("sg",), "rosā"), ("Rose", ("pl", "a"), "rosā")]
posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows keeps a mapped file as it is")


def roses(analyzer):
    return [analysis[:3] for analysis in analyzer.analyze("rosā")]


def test_a_saved_index_is_used_until_the_theory_or_the_cells_change(tmp_path):
    index, fresh = tmp_path / "index", katr.compile(TEXT)
    Analyzer(THEORY, index=index)
    assert roses(Analyzer(fresh, index=index)) == ROSE
    assert fresh.statistics.queries == 0
    assert roses(Analyzer(fresh, index=index, show="<sg>")) == ROSE[:1]
    changed = katr.compile(TEXT.replace("rosā", "rosa"))
    assert roses(Analyzer(changed, index=index, show="<sg>")) == []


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


def test_a_damaged_index_is_rebuilt(tmp_path):
    index = tmp_path / "index"
    Analyzer(THEORY, index=index)
    good = index.read_bytes()
    places = [*range(_HEADER.size), *range(_HEADER.size, len(good), 41)]
    changes = [good[:at] + bytes([good[at] ^ 4]) + good[at + 1 :] for at in places[12:]]
    for damaged in [*(good[:at] for at in places), *changes, good + b"\0"]:
        index.write_bytes(damaged)
        assert roses(Analyzer(THEORY, index=index)) == ROSE
        assert index.read_bytes() == good


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_index_of_rows_is_rebuilt(tmp_path, version):
    index = tmp_path / "index"
    Analyzer(THEORY, index=index)
    magic, _, digest, *_ = _HEADER.unpack_from(index.read_bytes())
    rows = "Old\tsg\trosā\n".encode()
    index.write_bytes(_HEADER.pack(magic, version, digest, len(rows), zlib.crc32(rows)) + rows)
    assert roses(Analyzer(THEORY, index=index)) == ROSE


def test_a_lexeme_with_no_form_is_reported_with_a_saved_index_too(tmp_path):
    katr.compile("#show <a>. Dog: <a> == dog. Cat: <b> == cat.").save(tmp_path / "t.katrc")
    command = [sys.executable, "-m", "katr", "analyze", "t.katrc", "--index", "index", "dog"]
    for _ in range(2):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (1, "dog\tDog\ta\tdog\n")
        assert "'Cat' has no form" in done.stderr
        assert (tmp_path / "index").exists()


def test_a_compiled_theory_is_opened_only_if_its_index_is_not_enough(tmp_path, monkeypatch):
    file = CompiledFile("t.katrc", THEORY.to_bytes(), THEORY.limits, strict=False)
    Analyzer(THEORY, index=tmp_path / "index")
    monkeypatch.setattr(CompiledFile, "open", None)
    finder = FormFinder(file, Selection(), tmp_path / "index")
    assert [row[:3] for row in finder.ask(lambda index: index.find("rosā", Matching.EXACT))] == ROSE


def test_another_file_is_never_overwritten(tmp_path):
    (tmp_path / "notes").write_text("notes")
    with pytest.raises(InputError, match="not a katr index"):
        Analyzer(THEORY, index=tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "notes"


QUESTIONS = {
    "analyze": roses,
    "loose": lambda analyzer: analyzer.analyze_tsv(b"ROSA\nlodz\nx\n", loose=True),
    "lookup": lambda analyzer: analyzer.lookup("łódź\n".encode() * 500),
    "inverse": lambda analyzer: analyzer.lookup(b"Rose+pl+a", inverse=True),
    "text": lambda analyzer: list(analyzer.analyze_text("Rosā łódź.")),
    "pickle": lambda analyzer: roses(pickle.loads(pickle.dumps(analyzer))),
}


@posix_only
@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("change", ["emptied", "overwritten", "scrambled", "deleted"])
def test_an_index_that_changes_while_it_is_open_gives_the_same_answers(tmp_path, change, question):
    index, other = tmp_path / "index", tmp_path / "other"
    expected = QUESTIONS[question](Analyzer(THEORY, index=index))
    Analyzer(katr.compile(TEXT.replace("Rose", "Nose").replace("Boat", "Goat")), index=other)
    os.utime(index, (0, 0))
    analyzer = Analyzer(THEORY, index=index)
    if change == "deleted":
        index.unlink()
    else:
        scrambled = Random(1).randbytes(index.stat().st_size)
        texts = {"emptied": b"", "overwritten": other.read_bytes(), "scrambled": scrambled}
        index.write_bytes(texts[change])
    assert QUESTIONS[question](analyzer) == expected


@posix_only
def test_any_other_bus_error_still_ends_the_process(tmp_path):
    program = f"""if True:
        import mmap, katr.formats
        theory = katr.compile({TEXT!r})
        analyzers = [katr.formats.Analyzer(theory, index="index") for _ in range(2)]
        file = open("other", "w+b")
        file.truncate(9000)
        mapped = mmap.mmap(file.fileno(), 0)
        file.truncate(0)
        print(mapped[0])"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert (done.returncode != 0, done.stdout) == (True, b"")
    assert b"Traceback" not in done.stderr


def test_no_content_leads_a_search_outside_the_index(tmp_path):
    """Such content has a wrong checksum, unless the file changes in the midst of a search."""
    index, theory, answered = tmp_path / "index", katr.load("swahili"), 0
    words = "".join(f"{row.form}\n" for row in theory.generate(shard=(1, 20))).encode()
    Analyzer(theory, index=index)
    good = index.read_bytes()
    magic, version, digest, size, _ = _HEADER.unpack_from(good)
    for seed in range(scaled(40)):
        random, body = Random(seed), bytearray(good[_HEADER.size :])
        for _ in range(random.choice([1, 5, 30])):
            place = random.randrange(body.index(b"\n\n") + 2, size - 4)
            struct.pack_into(
                "<I", body, place, random.choice([0, 2**32 - 1, random.getrandbits(32)])
            )
        index.write_bytes(_HEADER.pack(magic, version, digest, size, zlib.crc32(body)) + body)
        with suppress(ValueError, IndexError):
            analyzer = Analyzer(theory, index=index)
            analyzer.lookup(words[:5000].rpartition(b"\n")[0], loose=seed % 2 == 0)
            analyzer.lookup(b"a+b\n", inverse=True)
            answered += 1
    assert answered > scaled(40) / 2
