"""Times whole `katr check` processes on big lexicons, from source and from a .katrc.

    python bench/checking.py [--lexemes N] [--baseline OTHER_KATR] [THEORY[+EXTRA] ...]

Theories are named and grown as for compare.py. All of a baseline's findings must be found.
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import workloads
from subjects import build, subject_of
from timing import Bench, require

# The status of `katr check` when it finds a warning or an error.
FOUND_FAULTS = 1


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("theories", nargs="*", default=list(workloads.STYLES))
    parser.add_argument("--lexemes", type=int, default=100_000, help="for each theory")
    parser.add_argument("--baseline", help="another katr executable, to give the gain over")
    parser.add_argument("--runs", type=int, default=3, help="the best of how many runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.runs)
        for subject in map(subject_of, options.theories):
            text = subject.theory(options.lexemes)
            for suffix in (".katr", ".katrc"):
                seconds, findings = measure(bench, "katr", text, suffix)
                line = f"{subject.name:24}{suffix:7}{seconds:8.2f} s"
                if options.baseline:
                    other_seconds, other_findings = measure(bench, options.baseline, text, suffix)
                    # The last line counts them.
                    has_all = set(findings) >= set(other_findings[:-1])
                    require(has_all, f"{subject.name}, against the baseline")
                    line += f"{other_seconds / seconds:8.1f} times the baseline"
                print(line, flush=True)


def measure(bench: Bench, program: str, text: str, suffix: str) -> tuple[float, list[str]]:
    is_compiled = suffix == ".katrc"
    theory = build(bench, "t", text, program) if is_compiled else bench.write("t.katr", text)
    return bench.time(program, "check", theory, allowed=FOUND_FAULTS), bench.lines()


if __name__ == "__main__":
    main()
