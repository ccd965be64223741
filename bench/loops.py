"""Times `Theory.generate` and `Theory.query` in the katr of whichever Python runs it.

    python bench/loops.py THEORY RUNS

For exports.py, it prints JSON: for each loop, the processor's seconds for one result, and a digest.
"""

from __future__ import annotations

import json
import random
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from hashlib import sha256
from itertools import islice, starmap

import katr

FORMS = 300_000
QUERIES = 50_000


def timed(results: Callable[[], Iterable[katr.Result]], runs: int) -> tuple[float, str]:
    forms = [result.form for result in results()]
    times = []
    for _ in range(runs):
        start = time.process_time()
        for _ in results():
            pass
        times.append(time.process_time() - start)
    return min(times) / len(forms), sha256("\n".join(forms).encode()).hexdigest()


def main() -> None:
    theory, runs = katr.load(sys.argv[1]), int(sys.argv[2])
    generate = partial(theory.generate, jobs=1, on_error=lambda _: None)
    cells = [result[:2] for result in islice(generate(), FORMS)]
    nodes = list(dict.fromkeys(node for node, _ in cells))
    asked = random.Random(1).choices(cells, k=QUERIES)
    ways = {
        'query("N:<a b>")': [(f"{node}:<{' '.join(path)}>",) for node, path in asked],
        'query("N", "a b")': [(node, " ".join(path)) for node, path in asked],
        'query("N", [...])': [(node, list(path)) for node, path in asked],
    }
    loops = {"generate()": partial(generate, nodes)}
    loops |= {name: partial(starmap, theory.query, calls) for name, calls in ways.items()}
    print(json.dumps({name: timed(results, runs) for name, results in loops.items()}))


if __name__ == "__main__":
    main()
