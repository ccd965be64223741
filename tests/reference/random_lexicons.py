"""Random theories in the styles that the machine's quick routes are for.

Many lexemes share a shape. Their roots go through scanning nodes, pick rules, and meet cascades of
rewrites. The alphabet is small, so that rules and rewrites overlap all the time.
"""

from functools import partial

from tests.reference.random_theories import Case, Writer, sentence

CELLS = ["sg", "pl", "nom", "acc"]
CLASSES = ["weak", "strong", "odd"]
SOUNDS = [*"eiotnk", "ab", "\u0301", "\u0323", "\u1100", "\u1161", ",", "∅", "é"]
LIBRARY = ["Idem", "Implode", "Explode", "Reverse", "First", "Rest", "Last", "Length"]
LIBRARY += ["Ascii", "Hyphenate", "Equal", "Member", "GlobalPath", "QueryPath", "QueryNode"]
# Each asks for its path, after a node's name if it has one here.
CALLERS = ["Local:<\\Kind", "Global:<\\Ending", "System:<query \\Ending", "Gpath:<by", "Qpath:<by"]
CALLERS += ["Gnode:<\\Ending", "Qnode:<\\Ending", "GlobalNode:<"]


def random_lexicon(random, lexemes=None):
    return LexiconWriter(random, lexemes).case()


class LexiconWriter(Writer):
    def __init__(self, random, lexemes):
        super().__init__(random)
        self.letters = ["a", "b", *random.sample(SOUNDS, self.number(1, 4))]
        self.classes = ["$v", "$c", "$l", "$l", "$any"]
        self.scanners = [f"Scan{n}" for n in range(self.number(1, 3))]
        count = self.choice([6, 12, 24])
        self.has_table = self.chance(0.25)
        self.is_deep = self.chance(0.25)
        self.lexemes = [f"Lex{n}" for n in range(lexemes or (6 if self.is_deep else count))]

    def case(self):
        lines = [
            "#vars $number: sg pl . #vars $case: nom acc . #vars $any .",
            f"#vars $kind: {' '.join(CLASSES)} .",
            f"#vars $v: a {' '.join(self.some(self.letters, 0, 2))} .",
            f"#vars $c: b {' '.join(self.some(self.letters, 0, 2))} .",
            f"#vars $l: {self.members(self.letters)} {' '.join(self.filler())} .",
            f"#uses {' '.join(LIBRARY + [caller.partition(':')[0] for caller in CALLERS])} .",
            "#show <$number $case> <root> .",
            *["#show <deep $number $case $kind> <deep $case $number> ."] * self.is_deep,
            *["#show <none $number $case> ."] * self.chance(0.3),
            *self.paired_classes(),
            *[f"#showif <kind> == {self.choice(CLASSES)} #then <sg odd> ."] * self.chance(0.3),
        ]
        for node in self.scanners:
            lines += sentence(node, self.scanner_rules())
        lines += sentence("Kind", self.lookup_rules())
        lines += sentence("Ending", [self.feature_rule(self.variants(0, 3)) for _ in range(5)])
        lines += sentence("Ending", [f"<> == {self.sounds(0, 2)}"] * self.chance(0.9))
        lines += sentence("Word", self.word_rules())
        lines += sentence("Never", ["<ever> =="])
        lines += sentence("Chain", self.chain_rules())
        lines += [self.rewrite([]) for _ in range(self.choice([0, 0, 1, 2, 3, 5, 8]))]
        lines.append(f"#hide Kind Ending Never Chain Word {' '.join(self.scanners)} .")
        entries, table = self.entries()
        queries = [self.query() for _ in range(12)]
        return Case("katr" if self.is_katr else "datr", lines + entries, queries, table)

    def filler(self):
        return [f"x{n}" for n in range(self.choice([0, 0, 20]))]

    def sounds(self, least, most):
        return " ".join(self.some(self.letters, least, most))

    def variants(self, least, most):
        return self.perhaps_choice(lambda: self.sounds(least, most))

    def entries(self):
        """Sentences for the lexemes, or else rows of a table."""
        has_stem = self.chance(0.3)
        parent = self.choice(["Word", "Word", 'Word:<Kind:<"<root>">>', 'Word:<"<kind>">'])
        if self.has_table:
            sounds = [letter for letter in self.letters if letter.isalpha()]

            def cell(least, most):
                return self.perhaps_choice(lambda: " ".join(self.some(sounds, least, most)))

            rows = [
                {
                    "name": node,
                    "parent": "Word",
                    "root": cell(2, 5),
                    "stem": cell(2, 3) * has_stem,
                    "kind": self.choice(CLASSES),
                }
                for node in self.lexemes
            ]
            return [], rows
        lines = []
        for node in self.lexemes:
            rules = [f"<root> == {self.variants(0, 5)}", f"<> == {parent}"]
            rules += [f"<stem> == {self.sounds(1, 3)}"] * has_stem
            rules.append(f"<kind> == {self.choice(CLASSES)}")
            lines.append(f"{node}: {'  '.join(rules)} .")
        return lines, []

    def scanner_rules(self):
        copy = self.choice(["<$l> == $l <>"] * 4 + ["<$any> == $any <>", "<$l> == <> $l"])
        rules = [copy, *["<> =="] * self.chance(0.75), *["<end> =="] * self.chance(0.7)]
        return rules + [self.sound_rule() for _ in range(self.number(0, 6))]

    def left_elements(self):
        elements, variables = [], []
        for _ in range(self.number(1, 3)):
            if self.chance(0.4):
                variables.append(self.variable(is_set=False))
            elements.append(variables[-1] if variables and self.chance(0.8) else self.sounds(1, 1))
        elements += ["end"] * self.chance(0.2) + ["$$"] * (self.is_katr and self.chance(0.07))
        return elements, [variable for variable in variables if variable in elements]

    def sound_rule(self):
        elements, variables = self.left_elements()
        left = " ".join(elements)

        def sounds(most):
            return " ".join(self.some(self.letters + variables * 2, 0, most))

        if self.is_katr and self.chance(0.15):
            return f"<{self.sounds(1, 1)}/{self.sounds(1, 1)} {left}> =+= <>"
        if self.is_katr and self.chance(0.05):
            return self.choice([f"<{left}> == !", f"{{{self.sounds(1, 2)} }} == {sounds(1)} <>"])
        other = self.choice(self.scanners)
        rights = [f"{sounds(2)} <>"] * 4 + [
            f"<{sounds(len(elements) - 1)} >",
            f"{sounds(1)} <{sounds(len(elements) - 1)} >",
            f"{sounds(1)} {other}:<>",
            f'{sounds(1)} "{other}:<>"',
            f"<> {sounds(2)}",
            f"{sounds(2)}",
            f"Kind:<{sounds(2)} > <>",
            f"<Idem:<{sounds(1)} .>>",
            f"{sounds(1)} Idem:<>",
            '"<kind>" <>',
            '"<root>" <>',
            f'"<stem.>" {sounds(1)}',
            '"Ending" <>',
            f"{self.choice(CALLERS)} {sounds(1)} .> <>",
            f"Local:<\\{other} >",
            "<> <>",
            "<> Undefined",
            f"<{left} {sounds(1)} >",
        ]
        return f"<{left}> == {self.perhaps_choice(lambda: self.choice(rights))}"

    def lookup_rules(self):
        rules = [f"<> == {self.choice([*CLASSES, ''])}"] * self.chance(0.8)
        for _ in range(self.number(1, 4)):
            elements, _ = self.left_elements()
            value = " ".join(self.some(CLASSES, 1, 2))
            rules.append(f"<{' '.join(elements)}> == {value}{' <>' * self.chance(0.15)}")
        return rules

    def feature_rule(self, right):
        features = self.some(CELLS + CLASSES + ["$number"], 1, 2)
        if self.is_katr and self.chance(0.7):
            features += [self.choice(["!odd", "$v", "$l", "a"])] * self.chance(0.25)
            return f"{{{' '.join(features)} }} == {'!' if self.chance(0.05) else right}"
        return f"<{' '.join(features)}> == {right}"

    def chain_rules(self):
        """An affix for each atom of a deep path. A few of them fail or loop."""
        rules = ["<> =="]
        for atom in CELLS + CLASSES:
            right = f"{self.variants(0, 2)} <>"
            if self.chance(0.05):
                right = self.choice(["Never", f"<{atom}>", '"<root>" <>'])
            rules.append(f"<{atom}> == {right}")
        return rules

    def word_rules(self):
        word = partial(self.perhaps_choice, self.word)
        rules = [f"<> == {word()}", '<stem> == "<root>"', "<root> ==", "<kind> == weak"]
        rules += ["<none> == Never:<>", f"<deep> == {self.deep_word()}"]
        rules += [self.feature_rule(word()) for _ in range(self.number(0, 3))]
        rules += [
            f'<by $v> == {self.sounds(0, 2)} "<root>"',
            f'<by> == "<stem>" {self.sounds(0, 2)}',
        ]
        return [*rules, f'<by {self.sounds(2, 2)}> == "<kind>"']

    def deep_word(self):
        suffixed = ['"<root.>" Chain:<>', '"<root.>" Chain:<>', '"<stem.>" "<root.>" Chain:<>']
        word = self.choice([*suffixed, 'Chain:<> "<root.>"', 'a "<root.>" Chain:<>'])
        return f"{self.choice(self.scanners)}:<{word} end.>" if self.chance(0.3) else word

    def word(self):
        stem = self.choice(['"<root>"'] * 4 + ['"<stem>"', '<by "<root>">', '"<by "<root>">"'])
        if self.chance(0.2):
            stem = f"{self.choice(LIBRARY)}:<{stem} {self.choice(['.', '.', ''])}>"
        if self.chance(0.1):
            stem = f"{self.choice(CALLERS)} {stem} >"
        ending = self.choice(["Ending", "Ending", 'Ending:<Kind:<"<root>">>', 'Ending:<"<root>">'])
        prefix = self.choice(["", "", self.sounds(1, 2), "Ending", stem])
        word = f"{prefix} {stem} {ending}"
        for _ in range(self.choice([0, 1, 1, 1, 2])):
            end = self.choice(["end", "end", "", "."])
            word = f"{self.choice(self.scanners)}:<{word} {end}>"
        return word

    def query(self):
        node = self.choice(self.lexemes * 3 + self.scanners)
        path = self.some(CELLS + CLASSES, 0, 3) if node in self.lexemes else []
        return node, (*path, *self.some([*self.letters, "end"], 0, 3 * self.chance(0.4)))
