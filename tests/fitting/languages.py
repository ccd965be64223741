"""Random theories like those of real languages, in which any word can be told from its forms."""

CONSONANTS, VOWELS = "bdgklmnprst", "aeiou"
CELLS = [f"{number} {case}" for number in ("sg", "du", "pl") for case in ("nom", "acc", "gen")]


class Language:
    def __init__(self, random):
        self.random, self.choice = random, random.choice
        self.dialect = self.choice(["katr", "katr", "datr"])
        self.style = self.choice(["suffixes", "prefixes", "circumfixes", "pattern", "three paths"])
        self.has_scanner, self.has_second_stem, self.has_gender = (
            random.random() < 0.4 for _ in range(3)
        )
        self.classes = [f"Class{n}" for n in range(random.randint(1, 4))]

    def letters(self, *kinds):
        return " ".join(map(self.choice, kinds))

    def affix(self):
        shapes = [(), (VOWELS,), (CONSONANTS,), (VOWELS, CONSONANTS), (CONSONANTS, VOWELS)]
        return self.letters(*self.choice(shapes))

    def root(self):
        if self.style in ("pattern", "three paths"):
            return self.letters(*[CONSONANTS + "w"] * 3)
        return self.letters(*[CONSONANTS, VOWELS] * self.choice([1, 2]), CONSONANTS)

    def word(self, cell):
        stem = "plural" if self.has_second_stem and cell.startswith("pl") else "root"
        if self.style == "three paths":
            parts = ['"<one.>"', self.affix(), '"<two.>"', self.choice(VOWELS), '"<three.>"']
        elif self.style == "pattern":
            vowels = self.letters(VOWELS, VOWELS)
            parts = [self.affix(), f'Weave:<{vowels} "<{stem}.>".>', self.affix()]
        else:
            before = self.affix() * (self.style != "suffixes")
            parts = [before, f'"<{stem}.>"', self.affix() * (self.style != "prefixes")]
        parts += ['Agree:<"<gender.>".>'] * (self.has_gender and cell.endswith("gen"))
        return f"Sandhi:<{' '.join(parts)}.>" if self.has_scanner else " ".join(parts)

    def rewrite(self):
        one, other, third = (self.choice(CONSONANTS) for _ in range(3))
        return self.choice(
            [
                f"#sandhi {one} {other} => {third} .",
                f"#sandhi {one} $ => {other} .",
                f"#rewrite {one} => {other} / $V _ $V .",
                f"#rewrite ∅ => e / {one} _ $C # .",
                "#rewrite w => ∅ / $V _ $V .",
                "#rewrite a => e / i $C* _ .",
            ]
        )

    def lexeme(self, number):
        root = self.root()
        rules = [f"<> == {self.classes[number % len(self.classes)]}"]
        if self.style == "three paths":
            rules += map("<{}> == {}".format, ("one", "two", "three"), root.split())
        else:
            rules.append(f"<root> == {root}")
            rules += [f"<plural> == {self.root()}"] * (self.has_second_stem and number % 5 < 2)
        rules += ["<gender> == feminine"] * (self.has_gender and number % 7 < 3)
        return f"Word{number}: {'  '.join(rules)} ."

    def text(self):
        lines = [
            f"#vars $C: {' '.join(CONSONANTS)} w . #vars $V: {' '.join(VOWELS)} .",
            "#vars $number: sg du pl . #vars $case: nom acc gen . #show <$number $case> .",
            "#vars $L: $C $V . #hideInternal . #hide Agree Weave Sandhi .",
            'Noun: <plural> == "<root>"  <gender> == masculine .',
            "Agree: <masculine> == <feminine> == i t .",
            "Weave: <$V#1 $V#2 $C#1 $C#2 $C#3> == $C#1 $V#1 $C#2 $V#2 $C#3 .",
            f"Sandhi: <> == <$L> == $L <>  <{self.letters(CONSONANTS, CONSONANTS)}> == r <>",
            f"  <$V {self.choice(VOWELS)}> == $V <> .",
            *(self.rewrite() for _ in range(self.choice([0, 1, 2, 4]))),
        ]
        for name in self.classes:
            rules = (f"<{cell}> == {self.word(cell)}" for cell in CELLS)
            lines.append(f"{name}: <> == Noun  {'  '.join(rules)} .")
        return "\n".join([*lines, *map(self.lexeme, range(18))]) + "\n"
