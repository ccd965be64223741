import pytest

import katr
from katr.runtime import catalogue


def hinted(theory, node):
    with pytest.raises(katr.QueryFailed, match="is not defined") as caught:
        theory.query(node, "a")
    return "did you mean" in str(caught.value)


def test_in_a_large_theory_a_run_of_unknown_nodes_gets_hints_only_at_first(monkeypatch):
    now = 100.0
    monkeypatch.setattr(catalogue, "monotonic", lambda: now)
    monkeypatch.setattr(catalogue, "MOST_NAMES_READ_IN_A_RUN", 1000)
    large = katr.compile("".join(f"Word{n}: <> == a.\n" for n in range(500)))
    assert [hinted(large, f"Wrod{n}") for n in range(8)] == [True] * 5 + [False] * 3
    now += 2
    assert hinted(large, "Wrod9")
    small = katr.compile("Word: <> == a.")
    assert all(hinted(small, f"Word{n}") for n in range(50))
