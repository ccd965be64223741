"""Times `fit` and guessing on new words for a theory, beside `verify` on the same table.

    python bench/fitting.py [THEORY ...] [--words N]

The words are copies of the theory's lexemes with other roots. Times are CPU times in one process.
`verify` reads the same table and runs each cell once, which is the least that `fit` could do.
"""

from __future__ import annotations

import argparse
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from timing import Bench

import katr
from katr import authoring
from katr.analysis.guessing.guesser import FormGuesser
from katr.analysis.guessing.models import WordModels
from katr.theory import Theory

SINGLE_FORMS, BATCH = 100, 1000

Outcome = TypeVar("Outcome")


def timed(work: Callable[[], Outcome]) -> tuple[float, Outcome]:
    start = time.process_time()
    outcome = work()
    return time.process_time() - start, outcome


def new_words(theory: katr.Theory, count: int) -> tuple[katr.Theory, list[str]]:
    """In each, one letter of the stems has become another that some stem has in that place."""
    models, chance = WordModels(theory, None, ()), random.Random(1)
    letters = models.letters
    words = [(model, word) for model in models.all for word in model.words if word.values]
    starts = [
        cut[0]
        for model, _ in words
        for _, value in model.base_stems
        if (cut := letters.of_value(value))
    ]
    entries = []
    for model, word in chance.choices(words, k=count):
        stems = [value for value in word.values if value not in model.features]
        start = chance.choice(starts)
        texts = ((f, v, start + "".join(letters.of_value(v)[1:])) for f, v in stems)
        entries.append(word.with_values((f, letters.like(text, v) or v) for f, v, text in texts))
    return models.trials.theory_with(entries)


def measure(bench: Bench, name: str, count: int) -> None:
    theory, table = katr.load(name), bench.folder / "forms.tsv"
    source, nodes = new_words(theory, count)
    names = {node: f"New{at}" for at, node in enumerate(nodes)}
    results = list(
        Theory.of(source.engine.with_real_words()).generate(nodes, on_error=lambda _: None)
    )
    lines = (
        f"{names[result.node]}\t{' '.join(result.path)}\t{result.form}\n" for result in results
    )
    table.write_text("node\tpath\tform\n" + "".join(lines), "utf-8")
    seconds, fitting = timed(lambda: authoring.fit(theory, table))
    rows = [
        {"name": entry.name, "parent": entry.parent, **entry.values} for entry in fitting.entries
    ]
    peer, verdict = timed(lambda: authoring.verify(theory.extended(lexicons=rows), table))
    print(
        f"{name}: {len(rows):,} words, {fitting.cells:,} cells, {verdict.accuracy:.2%} given back"
    )
    print(f"  fit                {seconds:7.2f} s, {seconds / peer:.1f} times verify")
    bench.note(f"fit, with the bundled {name}", count / seconds, "words")
    seconds, guesser = timed(lambda: FormGuesser(theory))
    print(f"  setting guesses up {seconds:7.2f} s")
    sample = random.Random(2).choices(results, k=BATCH)
    forms = [result.form for result in sample]
    seconds, _ = timed(lambda: [guesser.guess(form) for form in forms[:SINGLE_FORMS]])
    print(f"  one guess          {1000 * seconds / SINGLE_FORMS:7.2f} ms")
    seconds, found = timed(lambda: guesser.guess_all(forms))
    bench.note(f"guess, with the bundled {name}", len(set(forms)) / seconds, "words")
    pairs = zip(sample, found, strict=True)
    hits = sum(any(guess.path == result.path for guess in guesses) for result, guesses in pairs)
    print(
        f"  in a batch         {1000 * seconds / len(set(forms)):7.2f} ms, "
        f"with the right cell for {hits / BATCH:.1%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("theories", nargs="*", default=["latin", "hebrew", "swahili"])
    parser.add_argument("--words", type=int, default=500)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.theories:
            measure(Bench(Path(folder), 1), name, options.words)


if __name__ == "__main__":
    main()
