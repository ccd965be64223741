"""Score `katr chart complete`, in all and by the certainty of its guesses, and time it.

    python -m bench.completion FOLDER

For each language, FOLDER has NAME.examples.tsv, NAME.gaps.tsv and NAME.answers.tsv, which may be
packed with xz. All are UniMorph triples. The peer is the start of Python itself.
"""

import json
import lzma
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from unicodedata import normalize

from bench.charts import katr, run

CERTAINTIES = ("sure", "likely", "unsure")


def text_of(folder: Path, name: str, part: str) -> str:
    [file] = folder.glob(f"{name}.{part}.tsv*")
    data = file.read_bytes()
    return normalize("NFC", (lzma.decompress(data) if file.suffix == ".xz" else data).decode())


def score(folder: Path, name: str, scratch: Path) -> tuple[Counter[str], Counter[str], float]:
    """The guesses of each certainty, those that are right, and the seconds without a report."""
    files = [scratch / f"{part}.tsv" for part in ("examples", "gaps")]
    for file in files:
        file.write_text(text_of(folder, name, file.stem), "utf-8")
    answers = defaultdict(set)
    for line in text_of(folder, name, "answers").splitlines():
        lemma, form, cell = map(str.strip, line.split("\t"))
        answers[lemma, cell].add(form)
    _, seconds = katr("chart", "complete", *files)
    report, _ = katr("chart", "complete", *files, "--explain", "--format", "json")
    guesses = json.loads(report)["guesses"]
    right = (guess for guess in guesses if guess["form"] in answers[guess["lexeme"], guess["cell"]])
    return Counter(g["certainty"] for g in guesses), Counter(g["certainty"] for g in right), seconds


def shares(made: Counter[str], right: Counter[str]) -> list[str]:
    """The accuracy; and for each certainty, its share of the guesses and its accuracy."""
    fractions = [(right.total(), made.total())]
    for kind in CERTAINTIES:
        fractions += [(made[kind], made.total()), (right[kind], made[kind])]
    return [f"{100 * part / whole:.1f}" if whole else "-" for part, whole in fractions]


def main(folder: Path) -> None:
    baseline = min(run("-c", "pass")[1] for _ in range(5))
    headings = (text for kind in CERTAINTIES for text in (f"% {kind}", "% right"))
    print("language", "% right", *headings, "s", "× python", sep="\t")
    all_made, all_right = Counter[str](), Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        for name in sorted(file.name.split(".")[0] for file in folder.glob("*.gaps.tsv*")):
            made, right, seconds = score(folder, name, Path(scratch))
            times = f"{seconds:.1f}", f"{seconds / baseline:.0f}"
            print(name, *shares(made, right), *times, sep="\t", flush=True)
            all_made, all_right = all_made + made, all_right + right
    print("all guesses", *shares(all_made, all_right), sep="\t")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else sys.exit(__doc__)))
