import pytest

import katr
from katr.formats.parts import part_to_show
from tests.deep import DEEP


def reachable(theory, node):
    """The parts that the choices lead to, by their paths."""
    found, waiting, tried = {}, [None], set()
    while waiting:
        part = part_to_show(theory, node, waiting.pop())
        found[part.show] = part
        cells = {option.cell for choice in part.choices for option in choice.options} - tried
        tried |= cells
        waiting += cells
    return found


@pytest.mark.parametrize(
    "show",
    [
        "<$a> <$a $b $c> <x $b $c $d> <$b y> <z $a $c $d>",
        r"<$a#1 $a#1 \$x :: $a#2 $b $two> <$b $c $d>",
    ],
)
def test_the_choices_reach_every_cell_once(show):
    theory = katr.compile(DEEP.replace("<$a> <$a $b $c $d>", show) + "#vars $two: m n .")
    parts = reachable(theory, "House").values()
    cells = [result.path for result in theory.generate("House")]
    assert sorted(cell for part in parts for cell in part.cells) == sorted(cells)
    for part in parts:
        assert (part.total, len(part.cells) <= 500) == (len(cells), True)
        assert [result.path for result in theory.generate("House", show=part.show)] == part.cells


def test_a_cell_names_its_part_and_one_that_is_not_shown_is_passed_over():
    theory = katr.compile(DEEP)
    assert part_to_show(theory, "House", ("a3", "b4", "c5", "d6")).show == "<a3 b4 $c $d>"
    assert part_to_show(theory, "House", ("gone",)).show == "<$a>"


def test_cells_for_other_word_classes_do_not_count():
    words = "Adverb: <a1> == so . Late: <a5> == x  <a6> == y  <a7> == z ."
    theory = katr.compile(DEEP.replace("<$a> <", "<") + words)
    assert part_to_show(theory, "Adverb") is None
    assert part_to_show(theory, "Late").show == "<a5 b0 $c $d>"
