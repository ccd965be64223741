"""The short, seeded search."""

from collections import Counter
from random import Random

import pytest

import katr
from tests.fuzz.targets import TARGETS, run_katrc
from tests.searches import scaled

INPUTS = scaled(250)


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input_is_used_or_refused(name):
    target, random = TARGETS[name], Random(0)
    seeds = target.seeds()
    inputs = (target.mutated(random.choice(seeds), random) for _ in range(INPUTS))
    accepted = Counter(map(target.run, inputs))
    # A search in which all inputs end alike has tried only the checks, or only what follows them.
    assert min(accepted[True], accepted[False]) > INPUTS / 20


@pytest.fixture(scope="module")
def compiled():
    return katr.compile("#show <a> . N: {a} == b <> <> == .").to_bytes()


def test_every_truncation_of_a_katrc_is_refused(compiled, tmp_path):
    assert run_katrc(compiled)
    for size in range(len(compiled)):
        (tmp_path / "cut.katrc").write_bytes(compiled[:size])
        with pytest.raises(katr.InputError, match=r"cut\.katrc"):
            katr.load(tmp_path / "cut.katrc")
        assert not run_katrc(compiled[:size])


def test_every_changed_byte_of_a_katrc_is_noticed(compiled, tmp_path):
    for place, byte in enumerate(compiled):
        changed = compiled[:place] + bytes([byte ^ 1]) + compiled[place + 1 :]
        (tmp_path / "changed.katrc").write_bytes(changed)
        with pytest.raises(katr.InputError, match=r"changed\.katrc"):
            katr.load(tmp_path / "changed.katrc")
