"""The CPU time to compile lexemes from a table, as a ratio to the same nodes in source.

python bench/lexicon_table.py [ROWS]
"""

import random
import sys
import tempfile
import time
from pathlib import Path

import katr
from katr import bundled


def seconds(text: str, *lexicons: Path) -> float:
    start = time.process_time()
    katr.compile(text, lexicons=lexicons)
    return time.process_time() - start


def main(count: int) -> None:
    chance = random.Random(0)
    rows = [
        (f"W{n}", chance.choice(["VerbA", "VerbE"]), "".join(chance.choices("acdeilmnorstu", k=6)))
        for n in range(count)
    ]
    grammar = bundled.theories()["latin"].read_text(encoding="utf-8")
    nodes = "".join(f"{name}: <> == {parent} <root> == {root}.\n" for name, parent, root in rows)
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "verbs.csv")
        table.write_text("\n".join(["name,parent,root", *map(",".join, rows)]), encoding="utf-8")
        from_table = min(seconds(grammar, table) for _ in range(3))
    from_source = min(seconds(grammar + nodes) for _ in range(3))
    ratio = from_table / from_source
    print(f"{count:,}: table {from_table:.2f} s, source {from_source:.2f} s, ratio {ratio:.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
