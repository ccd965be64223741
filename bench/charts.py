"""Time `katr chart` as whole processes, and check each induced chart's round trip.

    python -m bench.charts [FILE ...]

A .chart file is analyzed. Any other file is a table of word forms: a chart is induced from it,
analyzed and made into a theory, whose generated forms must be the chart's. The peer is the start
of Python itself, as the original analyzer cannot be installed from a registry.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter


def run(*arguments: object) -> tuple[str, float]:
    start = perf_counter()
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout, perf_counter() - start


def katr(*arguments: object) -> tuple[str, float]:
    return run("-m", "katr", *arguments)


def forms_of(rows: str) -> list[str]:
    return sorted(row.split("\t")[2] for row in rows.splitlines())


def measure(file: str, folder: Path, baseline: float) -> list[object]:
    chart: object = file
    induction: list[object] = ["-"] * 3
    if Path(file).suffix not in ("", ".chart"):
        chart, theory = folder / "induced.chart", folder / "induced.katr"
        _, inducing = katr("chart", "induce", file, "-o", chart)
        _, writing = katr("chart", "theory", chart, "-o", theory)
        forms = forms_of(katr("generate", theory, "--format", "tsv")[0])
        if forms != forms_of(katr("chart", "forms", chart)[0]):
            sys.exit(f"{file}: the theory's forms are not the chart's")
        induction = [len(forms), f"{inducing:.2f}", f"{writing:.2f}"]
    report, seconds = katr("chart", "analyze", chart, "--format", "json")
    data = json.loads(report)
    sizes = [len(data["classes"]), len(data["distillations"]), len(data["static"][0])]
    exact = "no" if data["unproven"] else "yes"
    return [
        Path(file).name,
        *sizes,
        exact,
        f"{seconds:.2f}",
        f"{seconds / baseline:.0f}",
        *induction,
    ]


def main() -> None:
    baseline = min(run("-c", "pass")[1] for _ in range(5))
    analysis = ["classes", "distillations", "static", "exact", "analyze s", "× python"]
    print("file", *analysis, "forms", "induce s", "theory s", sep="\t")
    with tempfile.TemporaryDirectory() as folder:
        for file in sys.argv[1:] or ["latin"]:
            print(*measure(file, Path(folder), baseline), sep="\t", flush=True)


if __name__ == "__main__":
    main()
