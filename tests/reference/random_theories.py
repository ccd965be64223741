"""Random theories that use every construct and still give most queries a value.

Nodes are layered and mostly call downward, most have a default rule, and a theory draws on a few
atoms only, so that rules match. Each line holds one rule or directive, for `minimal` to drop.
"""

import re
from typing import NamedTuple

from katr.vm.library import LIBRARY

FEATURES = ["sg", "pl", "1", "2", "past", "neg", "007"]
# Among them: marks that compose with a letter or reorder, jamo that compose, a letter outside
# the Basic Multilingual Plane, and the atoms that a form treats specially.
LETTERS = [*"abeiotnéāש\u05c1\u0301\u0300\u0323\u1100\u1161𐌰∅,|Ä", "ab", "ta", r"x\ y", r"\%"]
ROOTS = [*"dfgklmprsuvz", "ko", "ré"]
# Classes of one size, so that a #rewrite can map one to the other.
PAIRED = ["$from", "$to"]


class Case(NamedTuple):
    dialect: str
    lines: list
    queries: list
    table: list = ()  # a lexicon's rows

    @property
    def text(self):
        return "\n".join(self.lines) + "\n"

    @property
    def text_with_table(self):
        """The same theory, with a sentence for each row."""
        sentences = []
        for row in self.table:
            cells = {path: row[path] for path in row if path not in ("name", "parent")}
            rules = [f"<{path}> == {value}" for path, value in cells.items() if value]
            sentences.append(f"{row['name']}: <> == {row['parent']}  {'  '.join(rules)} .\n")
        return self.text + "".join(sentences)


def random_case(random):
    return Writer(random).case()


class Writer:
    def __init__(self, random):
        self.random, self.choice, self.number = random, random.choice, random.randint
        self.is_katr = self.chance(0.7)
        self.features = random.sample(FEATURES, self.number(2, 4))
        self.letters = ["a", *random.sample(LETTERS, self.number(2, 6))]
        if not self.is_katr and self.chance(0.3):
            self.letters += self.some(["'Q r'", "'t\tu'", "''", "'v\nw'", "{", "!"], 1, 2)
        self.padding = [f"f{n}" for n in range(self.choice([0, 0, 0, 70, 140]))]
        self.atoms = self.features * 2 + self.letters
        self.library = random.sample(list(LIBRARY), self.choice([0, 0, 3, 10, 25]))
        self.layers = [f"Class{n}" for n in range(self.number(1, 4))]
        self.layers += random.sample(["Σ", "low", "Walk", "Rest"], self.number(0, 2))
        self.lexemes = [f"Lex{n}" for n in range(self.number(2, 7))]
        self.classes = ["$f", "$l"]
        self.inspects_roots = self.chance(0.5)
        self.paths = []
        self.choosiness = self.choice([0, 0.05, 0.2]) if self.is_katr else 0
        self.sound_rule_share = self.choice([0, 0, 0.5, 1])

    def chance(self, probability):
        return self.random.random() < probability

    def some(self, pool, least, most):
        return self.random.choices(pool, k=self.number(least, most))

    def perhaps_choice(self, write):
        """What `write` gives, or a choice among several such texts."""
        if not self.chance(self.choosiness):
            return write()
        texts = [self.perhaps_choice(write) for _ in range(self.choice([2, 2, 3]))]
        # A no-break space tells the bars of inner choices from those that are atoms.
        escaped = [re.sub(r"(?<![\\\xa0])\|", r"\\|", text) for text in texts]
        return "{" + self.choice(["\xa0| ", "\xa0|"]).join(escaped) + " }"

    def case(self):
        directives = self.declarations() + self.hiding()
        sentences = [s for node in self.layers for s in self.class_sentences(node)]
        sentences += self.lexeme_sentences()
        blocks = sentences + [[line] for line in directives + self.shows() + self.rewrites()]
        if self.chance(0.5):
            self.random.shuffle(blocks)
        lines = [line for block in blocks for line in block]
        queries = [self.query() for _ in range(24)]
        return Case("katr" if self.is_katr else "datr", lines, queries)

    def declarations(self):
        lines = [
            f"#vars $f: {self.members(self.features)}.",
            f"#vars $l: {self.members(self.letters + self.some(ROOTS, 0, 4))} .",
            "#vars $any.",
            "#node low.",
            "#atom Up.",
        ]
        if self.padding:
            self.random.shuffle(self.padding)
            lines.append(f"#vars $wide: {' '.join(self.padding + self.features[:1])}.")
            self.atoms += self.random.sample(self.padding, 3)
            self.classes.append("$wide")
        self.classes.append("$any")
        for name in self.random.sample(["$c", "$d", "$e"], self.number(0, 3)):
            lines += [f"#vars {name}: {self.class_expression()} ." for _ in self.some("x", 1, 2)]
            self.classes.append(name)
        self.classes.append("$undeclared")
        lines += self.paired_classes()
        return lines + [f"#uses {' '.join(self.library)}."] * bool(self.library)

    def paired_classes(self):
        size = self.number(1, 3)
        return [f"#vars {v}: {' '.join(self.some(self.letters, size, size))} ." for v in PAIRED]

    def members(self, atoms):
        return " ".join(self.random.sample(atoms, self.number(len(atoms) - 1, len(atoms))))

    def class_expression(self):
        if self.chance(0.3):
            return " ".join(self.some(self.atoms, 1, 2) + self.some(self.classes, 0, 1))
        if not self.is_katr:
            return f"{self.choice(self.classes)} - {self.choice(self.atoms + self.classes)}"
        operands = [*self.classes, f"{{{' '.join(self.some(self.atoms, 1, 3))} }}"]
        steps = [f"{sign} {self.choice(operands)}" for sign in self.some("+-*", 1, 3)]
        return " ".join([self.choice(self.classes), *steps])

    def hiding(self):
        hide = f"#hide {' '.join(self.some(self.layers + self.lexemes[1:], 1, 3))} ."
        return self.choice([[], [], [hide], ["#hideInternal"], [hide, "#hideInternal ."]])

    def class_sentences(self, node):
        below = self.layers[self.layers.index(node) + 1 :]
        rules = [self.rule(below) for _ in range(self.number(0, 6))]
        if node == "Walk":
            rules += [f"<$any> == {self.right(below, ['$any'], False)} <>", "<$l> == $l $l <>"]
        if self.padding and self.is_katr and self.chance(0.6):
            rules += [f"{{{atom} {self.choice(self.features)}}} == {atom}" for atom in self.padding]
        if self.chance(0.85):
            rules += [f"<{word}> == {self.choice(self.letters)}" for word in ("root", "stem")]
        if self.chance(0.95):
            rules.append(f"<> == {self.right(below, [], False)}")
        self.random.shuffle(rules)
        cut = self.number(0, len(rules)) if self.chance(0.2) else 0
        return [sentence(node, part) for part in (rules[:cut], rules[cut:]) if part]

    def lexeme_sentences(self):
        """Families of lexemes that differ only in the atoms that `@` stands for."""
        families = [self.family() for _ in range(self.number(1, 2))]
        sentences = []
        for node in self.lexemes:
            rules = self.choice(families) + [self.rule(self.layers)] * self.chance(0.15)
            for place, rule in enumerate(rules):
                while "@" in rule:
                    pool = self.choice([self.letters, self.letters, ROOTS, self.atoms])
                    rule = rule.replace("@", self.choice(pool), 1)
                rules[place] = rule.replace("…", " ".join(self.some(ROOTS + self.letters, 0, 4)))
            sentences.append(sentence(node, rules))
        return sentences

    def family(self):
        other = self.choice(self.lexemes)
        stems = ["""{… | "<root>" }""", f"{{a | {other}:<stem>}}"] * (self.choosiness > 0)
        stems += ["@", "…", "@ <root> @", '"<root>" …', f"{other}:<root> @", f'"{other}:<root>"']
        stems += [f"{self.choice(self.layers)}:<@ >", "@ " + self.choice(self.layers)]
        parent = other if self.chance(0.07) else self.choice(self.layers[:2])
        rules = [f"<root> == {self.choice(['@', '@ @', '…', '…'])}", f"<> == {parent}"]
        rules += [f"<stem> == {self.choice(stems)}"] * self.chance(0.9)
        rules += [f"<{self.choice(self.features)}> == {self.choice(stems)}"] * self.chance(0.3)
        return rules + [self.rule(self.layers) for _ in range(self.choice([0, 0, 1]))]

    def rule(self, below):
        is_set = self.is_katr and self.chance(0.45)
        keeps = self.is_katr and self.chance(0.15)
        words, variables, path = [], [], []
        for _ in range(self.choice([0, 1, 1, 1, 1, 2, 2, 2, 3, 4])):
            atom = self.choice(self.atoms)
            if is_set and self.chance(0.15):
                words.append("!" + self.choice([atom, atom, self.choice(self.classes)]))
                continue
            if self.chance(0.35):
                variables.append(self.variable(is_set))
                word = variables[-1]
            else:
                word = atom
            if keeps and word[-1] not in "?*+" and self.chance(0.4):
                word += "/" + self.choice(self.atoms + variables)
            words.append(word)
            path.append(atom)
        self.paths.append(path)
        if self.is_katr:
            words += ["$$"] * self.chance(0.1) + self.some(["+", "+2", "++"], 0, self.chance(0.3))
        brackets = self.choice(["{%s }", "{%s }", "#<%s >#"]) if is_set else "<%s >"
        left = brackets % " ".join(words)
        if self.is_katr and self.chance(0.04):
            return f"{left} == !"
        if not self.is_katr and not variables and self.chance(0.05):
            return f"{left} = {self.choice(self.letters)}"
        operator = "=+=" if keeps else "=" if self.is_katr and self.chance(0.3) else "=="
        shortens = bool(path) and not keeps
        return f"{left} {operator} {self.right(below, variables, shortens)}"

    def variable(self, is_set):
        name = self.choice(self.classes)
        if self.is_katr:
            name += self.choice(["", "", "", "#1", "#2"])
            name += "" if is_set else self.choice(["", "", "", "?", "*", "+"])
        return name

    def right(self, below, variables, shortens, depth=0):
        count = self.choice([0, 1, 1, 2] if depth else [0, 1, 1, 2, 2, 3, 3, 4])

        def terms():
            return " ".join(self.term(below, variables, shortens, depth) for _ in range(count))

        return self.perhaps_choice(terms)

    def term(self, below, variables, shortens, depth):
        if variables and self.chance(0.35):
            variable = self.choice(variables)
            bare = variable.rstrip("?*+")
            return self.choice([variable, variable, bare, bare.replace("#", "")])
        if self.chance(0.005):
            return self.choice(["$unbound", "Undefined", "Up"])
        if depth > 2 or self.chance(0.6 if depth else 0.35):
            return self.choice(self.atoms if depth else self.letters)
        if self.chance(0.3) and (self.inspects_roots or not depth):
            return self.choice(['"<root>"', '"<root>"', '"<stem>"', '"<root .>"'])
        inner = self.right(below, variables, shortens, depth + 1)
        path = f"<{inner} {'.' if self.chance(0.15) else ''}>"
        if shortens and self.chance(0.25):
            return self.choice(["<>", "<>", path])
        if self.chance(0.03):
            lexeme, layer = self.choice(self.lexemes), self.choice(self.layers)
            return self.choice([path, f'"{path}"', f'"{lexeme}"', f"{lexeme}:{path}", layer])
        if self.chance(0.05):
            return f'"{self.choice(self.lexemes)}:<{self.choice(["root", "stem"])}>"'
        node = self.choice(below * 6 + self.library or [None])
        if node is None:
            return self.choice(self.letters)
        if node in self.library and self.chance(0.8):
            path = f"<{self.first_arguments(node, below + self.lexemes[:1])} {path[1:]}"
        if self.chance(0.1):
            return self.choice([f'"{node}"', f'"{node}:{path}"'])
        return self.choice([node, f"{node}:{path}", f"{node}:{path}"])

    def first_arguments(self, node, nodes):
        """What a library node wants at the start of its path."""
        named = "\\" + self.choice([node for node in nodes if node[0].isupper()] or ["Up"])
        if node in ("Local", "Global", "Query", "Gnode", "Qnode"):
            return named
        if node == "System":
            return self.choice([f"query {named}", f"exists {named}", "uppercase", "lowercase"])
        if node == "Debug":
            return self.choice(["trace", "tracemsg", "writeline"])
        if node == "Sed":
            return f"; {self.choice(self.letters)} ; {' '.join(self.some(self.letters, 0, 2))} ;"
        if node in ("Add", "Subtract", "Compare", "Subseq", "Chars", "And", "Or", "Not"):
            return " ".join(self.some(["0", "1", "1", "2", "-1", "1.5", "97"], 1, 3))
        return ""

    def shows(self):
        def paths():
            places = [self.some([*self.features, "$f", "$f", "root"], 0, 2) for _ in range(2)]
            shown = [self.choice([" ", " :: "]).join(items) for items in places]
            return " ".join(f"<{items}>" for items in shown[: self.number(1, 2)])

        def condition():
            return f"<{self.choice(['root', 'stem'])}> == {self.choice(self.letters)}"

        conditional = [
            f"#showif {condition()} #then {paths()} .",
            f"#show #if {condition()} #then {paths()} #elsif {condition()} #then {paths()}"
            f" #else {paths()} #endif .",
        ]
        return [f"#show <$f> {paths()} .", *self.some(conditional, 0, self.chance(0.5))]

    def rewrites(self):
        count = self.choice([0, 0, 1, 2, 4, 8, 8, 70, 135])
        # In a long list most rewrites wait for a letter of their own, which an earlier one may add.
        rare = [chr(ord("б") + n) for n in range(count // 4)] if count > 8 else []
        return [self.rewrite(rare) for _ in range(count)]

    def contextual_rewrite(self, letters):
        """Each variable that the replacement may name has a tag of its own."""
        letters = [re.sub(r"[{|]", r"\\\g<0>", letter) for letter in letters]
        tagged = []

        def sound(in_context, is_sure=False):
            if is_sure or self.chance(0.4):
                return self.choice([letter for letter in letters if letter != "∅"])
            if in_context and self.chance(0.15):
                return self.choice(["#", f"{{# | {self.choice([*letters, *PAIRED])} }}"])
            if tagged and self.chance(0.15):
                return self.choice(tagged)
            name, quantifier = self.choice(self.classes + PAIRED), self.choice(["", "", *"*+?"])
            if self.chance(0.1):
                return f"{{{name} | {self.choice(letters)} }}{quantifier}"
            if self.chance(0.5):
                tagged.append(f"{name}#{len(tagged) + 1}{quantifier}")
                return tagged[-1]
            return name + quantifier

        target = [sound(False) for _ in range(self.choice([0, 0, 1, 1, 2]))]
        if not self.chance(0.15 if not target else 0):
            target.insert(self.number(0, len(target)), sound(False, is_sure=True))
        left, right = ([sound(True) for _ in range(self.choice([0, 1, 1, 2]))] for _ in "lr")
        named = [variable.rstrip("*+?") for variable in tagged]
        named += [variable.replace(*PAIRED) for variable in named]
        new = self.some(letters + named * 2, 0, 2) + [sound(False, is_sure=True)] * (not target)
        sides = target or ["∅"], "=>", new, self.choice(["/", "//"]), left, "_", right
        return f"#rewrite {' '.join(s if isinstance(s, str) else ' '.join(s) for s in sides)} ."

    def rewrite(self, rare):
        letters = [letter for letter in self.letters if letter[0] not in "'\\"] + ROOTS[:3]
        if self.chance(self.sound_rule_share / (10 if rare else 1)):
            return self.contextual_rewrite(letters)
        pattern, captures = [], 0
        for _ in range(self.number(1, 3)):
            if self.chance(0.35):
                pattern.append(self.choice(self.classes) + "*" * self.chance(0.3))
                captures += 1
            elif captures and self.chance(0.2):
                pattern.append(f"\\{self.number(1, captures)}")
            else:
                pattern.append(self.choice(letters))
        if rare and self.chance(0.9):
            pattern.insert(self.number(0, len(pattern)), self.choice(rare + letters))
        parts = letters + self.some(rare, 0, 4 * bool(rare))
        parts += [f"${n + 1}" for n in range(captures)] * 4
        return "#{} {}{} => {} .".format(
            "alternative" if self.chance(0.1) else "sandhi",
            self.spaced(pattern),
            self.choice([" $", "$"]) if self.chance(0.15) else "",
            self.spaced(self.some(parts, 0, 3)),
        )

    def spaced(self, parts):
        text = ""
        for last, part in zip(["", *parts], parts, strict=False):
            extends_a_name = last.startswith("$") and not part.startswith(("$", "\\"))
            text += " " * (extends_a_name or self.chance(0.7)) + part
        return text.strip()

    def query(self):
        node = self.choice(self.lexemes * 6 + self.layers * 6 + self.library[:2] + ["Undefined"])
        path = list(self.choice(self.paths)) if self.paths and self.chance(0.6) else []
        path += self.some([*self.atoms, "unheard", "root"], 0, 3)
        if self.chance(0.3):
            self.random.shuffle(path)
        atoms = [atom.strip("'").replace("\\", "") for atom in path]
        return node, tuple(filter(None, atoms))


def sentence(node, rules):
    return [f"{node}:", *(f"  {rule}" for rule in rules), "  ."]
