"""For each reader: good inputs, a way to damage one, and a run of all that uses the result."""

import json
import pickle
import struct
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from random import Random
from typing import NamedTuple

import katr
import katr.charts
from katr.vm.image import Image
from katr.vm.storage import CHECKED_FROM, file_of
from tests.reference.random_lexicons import random_lexicon
from tests.reference.random_theories import random_case

LANGUAGE = Path(__file__).parent.parent / "language"
RELEASED = Path(__file__).parent.parent / "vm" / "released"
LIMITS = katr.Limits(depth=60, steps=20_000, path_length=200, value_length=500, cells=200)
SCRAPS = [
    *"<>{}:.\"'!$#%\\/*+-=?|,;∅\n\0\u0301\u200f\u2028“²٣",
    *["==", "=+=", "=>", "->", "::", "$$", "/*", "*/", "$1", "\\9", "0", "9" * 30, "9" * 5000],
    *["{a|}", "//", "_", "$l#1", "\n#rewrite", "\n#label", "\n#tags", "\n#citation <>"],
]
CHART = """
IC sg pl past
TEMPLATE 1S1C 1S1C1A 1H2S1C2C
ABBR 1 n
STEM 2 the past stem
one a i t-o
two ∅ i !∅
three a u !went
HELPER 1 be sg
REFER one 2 -> 1
REFER two 2 - 3 -> 1
LEXEME be one 1:es
LEXEME go on two 1:ga
CLASS vowel a i u
SANDHI [:vowel:] i | => $1 j |
KEYS one regular FREQ=3
ANALYZE sg=esa
"""


class Target(NamedTuple):
    """`run` returns whether the input was accepted."""

    seeds: Callable[[], list[bytes]]
    mutated: Callable[[bytes, Random], bytes]
    run: Callable[[bytes], bool]


def theory_seeds():
    cases = [case for seed in range(60) if len((case := random_case(Random(seed))).lines) < 70]
    cases += [random_lexicon(Random(seed)) for seed in range(30)]
    texts = [f"#dialect {case.dialect}.\n{case.text_with_table}" for case in cases]
    texts += [file.read_text(encoding="utf-8") for file in sorted(LANGUAGE.glob("*/*.katr"))]
    for file in sorted(LANGUAGE.glob("*/*.dtr")):
        texts.append("#dialect datr.\n" + file.read_text(encoding="utf-8"))
    return [text.encode() for text in texts]


def compiled_seeds():
    seeds = [file.read_bytes() for file in sorted(RELEASED.glob("*/*.katrc"))]
    for source in theory_seeds():
        with suppress(katr.InputError):
            seeds.append(katr.compile(source.decode(), may_read=lambda path: False).to_bytes())
    return seeds


def mutated_text(data, random):
    for _ in range(random.randint(1, 3)):
        start, other = random.randint(0, len(data)), random.randint(0, len(data))
        end = start + random.choice([0, 0, 1, 1, 3, 20])
        scrap, copy = random.choice(SCRAPS).encode(), data[other : other + random.randint(1, 30)]
        new = random.choice([b"", scrap, scrap, b" %s " % scrap, copy, random.randbytes(1)])
        data = data[:start] + new + data[end:]
    return data


def mutated_words(data, random):
    if len(data) < 4:
        return data
    data = bytearray(data)
    for _ in range(random.choice([1, 1, 1, 2, 4])):
        # Most of a small file is empty tables, so words that are in use get more turns.
        places = [4 * random.randrange(len(data) // 4) for _ in range(6)]
        used = [at for at in places if data[at : at + 4] not in (bytes(4), b"\xff" * 4)]
        place, other = random.choice(used or places), random.choice(places)
        (old,), (copy,) = (struct.unpack_from("<I", data, at) for at in (place, other))
        edges = [0, 1, 2**31 - 1, 2**31, 2**32 - 2, 2**32 - 1]
        byte = random.randrange(256) << 8 * random.randrange(4)
        near = [old + 1, old - 1, old ^ 1 << random.randrange(12), random.randrange(16)]
        new = random.choice([*near, copy, old ^ byte, random.choice(edges)])
        struct.pack_into("<I", data, random.choice([place] * 4 + [other]), new % 2**32)
    return bytes(data)


def mutated_program(file, random):
    """Damage to a packed file seldom gets past unpacking, so most is done to the tables in it."""
    if random.random() < 0.8:
        with suppress(katr.InputError):
            image = Image(with_checksum(file), "fuzz", LIMITS.source_size)
            return file_of(mutated_words(image.data, random), image.sections)
    return mutated_words(file, random)


def with_checksum(data):
    checksum = struct.pack("<I", zlib.crc32(data[CHECKED_FROM:]))
    return data[: CHECKED_FROM - len(checksum)] + checksum + data[CHECKED_FROM:]


def run_theory(data):
    try:
        theory = katr.compile(
            data.decode(errors="replace"), limits=LIMITS, may_read=lambda p: False
        )
    except katr.InputError as error:
        assert "error" in str(error)
        return False
    use(theory)
    return True


def run_katrc(data):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "fuzz.katrc").write_bytes(with_checksum(data))
        try:
            theory = katr.load(Path(folder, "fuzz.katrc"), limits=LIMITS)
        except katr.InputError:
            return False
    use(theory)
    return True


def run_chart(data):
    try:
        chart = katr.charts.parse(data.decode(errors="replace"))
    except katr.InputError as error:
        assert "error" in str(error)
        return False
    use_chart(chart)
    return True


def use_chart(chart):
    """Go through all that takes a `Chart`. It may be refused, but only for a cause in it."""
    assert all("warning" in str(warning) for warning in chart.warnings)
    analysis = katr.charts.analyze(chart, time_limit=1)
    assert analysis.to_text() and analysis.to_html() and json.dumps(analysis.data)
    with suppress(katr.InputError, katr.UsageError, katr.LimitError):
        forms = list(katr.charts.forms(chart))
        katr.compile(katr.charts.theory_text(chart))
        for known in (*chart.questions, *([(row.cell, row.form)] for row in forms[:1])):
            katr.charts.identify(chart, known)


def use(theory):
    """Go through all that a `Theory` offers."""

    def attempt(method, *arguments, **options):
        with suppress(katr.KatrError):
            result = method(*arguments, **options)
            return list(islice(result, 2000)) if hasattr(result, "__next__") else result

    for name in dir(theory):
        if not name.startswith("_"):
            attempt(getattr, theory, name)
    attempt(lambda: [str(warning) for warning in theory.warnings])
    for method in (theory.rules, theory.shown_paths, theory.disassemble, theory.to_bytes):
        attempt(method)
    attempt(theory.survey)
    attempt(lambda: pickle.loads(pickle.dumps(theory)))
    attempt(theory.generate, all_nodes=True, jobs=1, on_error=str, on_formless=str)
    attempt(theory.generate_tsv, jobs=2, on_error=str, on_formless=str)
    attempt(theory.generate_tsv, show="<a>", atoms=True, jobs=1, on_error=str)
    random, atoms = Random(0), attempt(lambda: theory.atoms) or ["a"]
    for parent in (attempt(lambda: theory.nodes) or ())[:2]:
        rows = [{"name": name, "parent": parent, "root": "ab"} for name in ("Missing", "Ä")]
        attempt(lambda rows=rows: theory.extended(lexicons=rows).survey("Ä"))
    plain = theory.configured(memo=False, strict=True)
    for node in (attempt(lambda: theory.nodes) or ())[:8]:
        attempt(theory.position, node)
        attempt(theory.shown_paths, node)
        for length in (0, 1, 3):
            path = random.choices(atoms, k=length)
            for method in (theory.query, plain.query, theory.trace):
                attempt(method, node, path)
            line = f"{node}:<{' '.join(path)}>\n".encode(errors="replace")
            attempt(theory.query_tsv, line, on_error=lambda number, error: str(error))


TARGETS = {
    "theory": Target(theory_seeds, mutated_text, run_theory),
    "chart": Target(lambda: [CHART.encode()], mutated_text, run_chart),
    "katrc": Target(compiled_seeds, mutated_program, run_katrc),
}
