"""The theories to be timed, at any size, and the check of their rows."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import table_workloads
import workloads
from growing import Grower, files_of
from timing import Bench, require

import katr

SAMPLED_LEXEMES = 50


class Subject(NamedTuple):
    """`theory` and `rows` take a number of lexemes. Only the invented theories have `rows`."""

    name: str
    forms_each: float
    theory: Callable[[int], str]
    rows: Callable[[int], Iterator[str]] | None = None


def subject_of(argument: str) -> Subject:
    if workload := workloads.STYLES.get(argument):
        return Subject(argument, workloads.CELLS, workload.theory, workload.rows)
    if tabled := table_workloads.STYLES.get(argument):
        return Subject(argument, tabled.forms_each, tabled.theory, tabled.rows)
    grower = Grower(argument)
    # The folder tells apart two theories of one language.
    name = "/".join(Path(files_of(argument)[0]).parts[-2:])
    return Subject(name, grower.forms_each, grower.theory)


def compile_command(source: Path, program: str = "katr") -> tuple[object, ...]:
    return program, "compile", "-q", source, "-o", source.with_suffix(".katrc")


def generate_command(compiled: Path, jobs: int = 1, program: str = "katr") -> tuple[object, ...]:
    return program, "generate", "-q", compiled, "--format", "tsv", "--jobs", jobs


def build(bench: Bench, name: str, text: str, program: str = "katr") -> Path:
    """The .katrc, which has its source beside it."""
    source = bench.write(f"{name}.katr", text)
    bench.time(*compile_command(source, program), runs=1)
    return source.with_suffix(".katrc")


def checked_rows(bench: Bench, subject: Subject, lexemes: int, compiled: Path) -> list[str]:
    rows = bench.printed(*generate_command(compiled))
    if subject.rows:
        require(rows == "".join(subject.rows(lexemes)).splitlines(), subject.name)
        return rows
    theory = katr.load(compiled).configured(memo=False)
    sample = random.Random(1).sample(theory.lexemes, min(len(theory.lexemes), SAMPLED_LEXEMES))
    plain = b"".join(theory.generate_tsv(sample, on_error=lambda _: None)).decode().splitlines()
    chosen = set(sample)
    found = [row for row in rows if row.partition("\t")[0] in chosen]
    require(sorted(found) == sorted(plain), f"{subject.name}, against the memo off")
    return rows
