import sys
import tempfile
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["katr"]):
    from tests.fuzz.targets import TARGETS

    target = TARGETS[sys.argv[1]]
    seeds = target.seeds()
    target.run(seeds[0])  # katr imports lazily, and only what is imported here is instrumented


def mutated(data, max_size, seed):
    # libFuzzer's own changes mostly shift a .katrc's tables, which the first check refuses.
    random = Random(seed)
    if random.random() < 0.7:
        return target.mutated(data, random)[:max_size]
    return atheris.Mutate(data, max_size)


with tempfile.TemporaryDirectory() as corpus:
    for number, data in enumerate(seeds):
        Path(corpus, str(number)).write_bytes(data)
    arguments = [sys.argv[0], corpus, "-timeout=20", *sys.argv[2:]]
    atheris.Setup(arguments, target.run, custom_mutator=mutated)
    atheris.Fuzz()
