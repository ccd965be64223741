"""The rates of foma's tools, on transducers that list katr's rows and are already compiled."""

from __future__ import annotations

import os
import re
from itertools import cycle, islice
from pathlib import Path

from timing import Bench, require

LOOKUPS = 1_000_000
# Compiling a lexc takes far longer than listing it, and foma starts in a few milliseconds.
LISTED = 250_000
TRANSDUCER = "table.bin"

Pair = tuple[str, str]


def pairs_of(rows: list[str]) -> list[Pair]:
    cells = (row.split("\t") for row in rows)
    return [("+".join((node, *path.split())), form) for node, path, form in cells if form]


def compiling_seconds(bench: Bench, pairs: list[Pair]) -> float:
    """How long foma takes to compile a list of these pairs into the file `TRANSDUCER`."""
    tags = {tag for upper, _ in pairs for tag in re.findall(r"\+[^+]+", upper)}

    def escaped(text: str) -> str:
        return re.sub(r"[^\w+]|0", r"%\g<0>", text)

    entries = "".join(f"{escaped(upper)}:{escaped(form)} # ;\n" for upper, form in pairs)
    symbols = " ".join(map(escaped, sorted(tags)))
    lexc = bench.write("table.lexc", f"Multichar_Symbols {symbols}\nLEXICON Root\n{entries}")
    binary = bench.folder / TRANSDUCER
    binary.unlink(missing_ok=True)
    return bench.time("foma", "-e", f"read lexc {lexc}", "-e", f"save stack {binary}", "-s", runs=1)


def transducer(bench: Bench, pairs: list[Pair]) -> Path:
    compiling_seconds(bench, pairs)
    return bench.folder / TRANSDUCER


def flookup_rate(bench: Bench, rows: list[str]) -> float:
    """Lookups a second, in the faster direction."""
    pairs = pairs_of(rows)
    binary = transducer(bench, pairs)

    def rate(side: int, count: int) -> float:
        words = "".join(pair[side] + "\n" for pair in islice(cycle(pairs), count))
        flags = ["-i"] if side == 0 else []
        stdin = bench.write("in", words)
        found = set(bench.printed("flookup", *flags, binary, stdin=stdin))
        require(all(f"{p[side]}\t{p[1 - side]}" in found for p in pairs[:count]), "flookup")
        return count / bench.time("flookup", *flags, binary, stdin=stdin, keep=False)

    # One direction can be a hundred times slower, so a short trial chooses between them.
    return rate(max((0, 1), key=lambda side: rate(side, LOOKUPS // 100)), LOOKUPS)


def print_pairs_rate(bench: Bench, rows: list[str]) -> float:
    """Pairs listed a second. Without a file to write to, `print pairs` stops after a hundred."""
    pairs = pairs_of(rows[:LISTED])
    load = "foma", "-e", f"load stack {transducer(bench, pairs)}"
    listing = bench.folder / "pairs"
    bench.time(*load, "-e", f"print pairs > {listing}", "-s", runs=1)
    listed = listing.read_text("utf-8").splitlines()
    require(set(listed) == set(map("\t".join, pairs)), "print pairs")
    return len(listed) / bench.time(*load, "-e", f"print pairs > {os.devnull}", "-s", keep=False)
