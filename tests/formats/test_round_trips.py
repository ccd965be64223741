"""Random theories with awkward text, through each data format and back through `test --exact`."""

from random import Random
from typing import NamedTuple

import pytest

import katr
from katr.authoring import verify
from katr.formats import export
from katr.syntax.queries import atom_text, path_text
from tests.searches import scaled

THEORIES = scaled(7)
# Each format, with the name of its file.
FILES = {
    "tsv": "t.tsv",
    "csv": "t.csv",
    "jsonl": "t.jsonl",
    "theorem": "t.dump",
    "unimorph": "t.unimorph",
    "paralex": "t.zip",
    "paralex folder": "t",
    "lexc": "t.lexc",
    "lexc lemmas": "t.lexc",
    "parquet": "t.parquet",
    "xlsx": "t.xlsx",
}
PLAIN = ["a", "ko", "ré", "ש", "𐌰", "ise", "\u0301"]
SIGNS = [*"\"'\\%#!=+-@;:,|/.~0<>{}$()∅", "#N/A", "Total", "LEXICON", "N;PL", "''", "007", "\\t"]
SPACES = ["x y", " x", "x ", "t\tu", "v\nw", "\ny", "\xa0"]
FEATURES = ["sg", "pl", "1", "3", "past", "n", "a", "PL", "3sg", "V;PST", "NOM(3,SG)", "größer"]
ODD_FEATURES = ["x y", "p+q", "g.h", "0", "%", "#f", '"', "\\", "-s", "a,b", "t\tu", "<", "_"]
NAMES = ["Dog", "dog", "Σ", "Total", "Node", "007", "A+B", "x y", "#N/A", "%w", "-ed", '"Q', "N"]


class Sample(NamedTuple):
    """`cells` has each lexeme's choices for each path; None is a cell that `!` blocks."""

    dialect: str
    directives: list
    cells: dict

    def compile(self):
        def text(atoms):
            # A capital would make a node of the atom.
            words = (atom_text(atom, self.dialect) for atom in atoms)
            return " ".join("\\" * (word[0].isupper() or word == "|") + word for word in words)

        def right(choices):
            if choices is None:
                return "!"
            texts = " | ".join(map(text, choices))
            return f"{{{texts} }}" if len(choices) > 1 else texts

        lines = list(self.directives)
        for name, cells in self.cells.items():
            rules = [f"<{text(path)}> == {right(choices)}" for path, choices in cells.items()]
            lines.append(f"{atom_text(name, self.dialect)}: {'  '.join(rules)} .")
        return katr.compile("\n".join(lines) + "\n", dialect=self.dialect)


def random_sample(random, may_drop_tags):
    def chance(probability):
        return random.random() < probability

    def some(pool, least, most):
        return tuple(random.choices(pool, k=random.randint(least, most)))

    dialect = "katr" if chance(0.7) else "datr"
    letters = random.sample(PLAIN, 3) + random.sample(SIGNS, 4) + list(some(SPACES, 0, 2))
    features = random.sample(FEATURES, 3) + list(some(ODD_FEATURES, 0, 2))
    paths = list(dict.fromkeys(some(features, not chance(0.1), 4) for _ in range(6)))
    paths += [paths[0][::-1]] * (paths[0][::-1] not in paths)
    cited = ("lemma",)
    shown = " ".join(path_text(path, dialect) for path in [*paths, cited, *some(paths, 0, 1)])
    directives = [f"#show {shown} ."]
    directives += ["#citation <lemma> ."] * chance(0.5)
    directives += ["#tags past=PST;PFV sg=N;SG 1=NOM(1,SG) ."] * chance(0.3)
    directives += ["#tags a= ."] * (chance(0.3) and may_drop_tags and all(paths))
    directives += ["#alternative ise => ize ."] * chance(0.3)

    def choices():
        if dialect == "katr" and chance(0.15):
            return None
        count = random.choice([1, 1, 2, 3]) if dialect == "katr" else 1
        return [some(letters, 0, 3) for _ in range(count)]

    # Readers trim a lemma. There are so few that homographs are common.
    lemmas = [letter for letter in letters if letter == letter.strip()]
    cells = {
        name: {cited: [some(lemmas, 0, 1)], **{path: choices() for path in paths}}
        for name in random.sample(NAMES, random.randint(1, 4))
    }
    directives += ["#tags Dog=N Total=V;TR ."] * chance(0.3)
    return Sample(dialect, directives, cells)


def damaged(sample, random):
    """The same, but for one form that has a letter more."""
    name = random.choice(list(sample.cells))
    path, choices = random.choice([cell for cell in sample.cells[name].items() if cell[1]])
    at = random.randrange(len(choices))
    choices = [*choices[:at], ("ж", *choices[at]), *choices[at + 1 :]]
    return sample._replace(cells=sample.cells | {name: sample.cells[name] | {path: choices}})


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", FILES)
def test_an_export_passes_and_a_damaged_one_does_not(name, tmp_path):
    file = tmp_path / FILES[name]
    options = {"format": name.split()[0]} | ({"lemmas": True} if "lemmas" in name else {})
    for seed in range(THEORIES):
        random = Random(seed)
        # In lexc, tags that are just one cell's atoms mean that cell, whatever else has them.
        sample = random_sample(random, may_drop_tags="lemmas" not in name)
        theory = sample.compile()
        export(theory, file, **options)
        verdict = verify(theory, file, exact=True)
        assert (verdict.accuracy, verdict.untested) == (1, 0), f"{seed}\n{verdict.to_text()}"
        # A row that was passed over in silence would leave its rule unused.
        assert has_homographs(theory) or verdict.rules_used >= len(used_rules(theory)), seed
        export(damaged(sample, random).compile(), file, **options)
        verdict = verify(theory, file, exact=True)
        assert verdict.failures or verdict.untested, seed


def has_homographs(theory):
    lemmas = [theory.query(node, "lemma").form or node for node in theory.lexemes]
    return len(set(lemmas)) < len(lemmas)


def used_rules(theory):
    return theory.survey(queries=[result[:2] for result in theory.generate()]).used_rules
