"""The work of a test follows its rows, however many cells the lexemes have."""

import pytest

import katr
from katr import authoring
from katr.features.tagging import Tagging
from katr.runtime.engine import Engine
from tests.deep import DEEP


@pytest.mark.parametrize("cell", ["a1 b2 c3 d4", "a1;b2;c3;d4", "N;a1;b2;c3;d4"])
def test_only_the_cells_that_may_match_are_tagged_and_asked(gold_file, monkeypatch, cell):
    tagged, unimorph = [], Tagging.unimorph
    monkeypatch.setattr(
        Tagging, "unimorph", lambda *given: tagged.append(given) or unimorph(*given)
    )
    row = "{0}\t{2}\t{1}a1b2c3d4\n" if " " in cell else "{0}\t{1}a1b2c3d4\t{2}\n"
    gold = gold_file(row.format("House", "ev", cell) + row.format("Hand", "el", cell))
    theory = katr.compile(DEEP)
    assert authoring.verify(theory, gold).passed == 2
    assert len(tagged) < 300
    assert theory.statistics.queries < 10


def test_the_cell_of_the_lemmas_is_guessed_without_listing_the_forms(gold_file, monkeypatch):
    monkeypatch.delattr(Engine, "row_blocks")
    gold = gold_file("eva2\teva1b2c3d4\ta1;b2;c3;d4\nela2\tela5\ta5\n", "gold.unimorph")
    verdict = authoring.verify(katr.compile(DEEP), gold, gold_format="unimorph")
    assert verdict.passed == 2
    assert "the cell <a2>" in verdict.assumptions[0]
