"""What the REPL does with each line, apart from the terminal."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Callable

from katr import authoring
from katr.authoring.advice import nearest_query, query_for_form
from katr.errors import Diagnostic, InputError, KatrError, QueryError, UsageError
from katr.files import Stamp, file_stamp
from katr.formats import paradigm
from katr.formats.grids import draw_paradigm
from katr.repl.backwards import Backwards
from katr.syntax.queries import atom_text, parse_query, query_text
from katr.text.columns import draw_table
from katr.text.display import printable
from katr.text.wording import counted, did_you_mean, some_of
from katr.theory import Theory

COMMANDS = {
    "explain": (
        "[QUERY] [--depth N]",
        "pieces and derivation, by default of the last query; also --full",
    ),
    "gloss": ("[WORDS] [--loose]", "an interlinear gloss; by default, of the last query"),
    "show": ("NODE [PATHS]", "a paradigm, with these paths in place of #show"),
    "analyze": ("FORM [--loose]", "the lexemes and cells that give a form"),
    "text": ("TEXT [--loose] [--guess]", "the same for each word of a text"),
    "guess": ("FORM", "the words that would have a form if they were listed"),
    "fit": ("TABLE [-o FILE.csv]", "a lexicon for a table of forms; also --exceptions and --all"),
    "rules": ("NODE", "a node's rules"),
    "lexemes": ("", "the lexemes"),
    "check": ("", "loops, ties, misspellings and unused rules"),
    "load": ("THEORY", "another theory"),
    "reload": ("", "read the theory again; this also happens when its files change"),
    "help": ("", "this list"),
    "quit": ("", "leave; so does Ctrl-D"),
}
_ALIASES = {"exit": "quit", "q": "quit", "?": "help", "why": "explain", "analyse": "analyze"}
_MOST_WARNINGS = 3


class Session:
    """`load` reads a theory by name, `say` prints text, and `tell` a doubt about an answer."""

    def __init__(
        self,
        load: Callable[[str], Theory],
        say: Callable[[str], None],
        tell: Callable[[str], None] | None = None,
    ) -> None:
        self._load, self.say, self._tell = load, say, tell or say
        self._name = ""
        self._stamps: dict[str, Stamp] = {}
        self._last_query = ""
        self._indexed: Backwards | None = None
        self.theory: Theory | None = None
        self.color = False

    def open(self, name: str) -> None:
        """Load a theory. If it has errors the old one stays, and its file is watched for a cure."""
        is_again = name == self._name
        # Stamps come first, so that a save during a slow load is noticed.
        stamps = {file: file_stamp(file) for file in (name, *(self._stamps if is_again else ()))}
        try:
            theory = self._load(name)
        except (KatrError, OSError) as error:
            self._report(error)
            if is_again or stamps[name]:
                faulty = [d.file for d in getattr(error, "diagnostics", ()) if d.file]
                self._name, self._stamps = (
                    name,
                    {file: file_stamp(file) for file in faulty} | stamps,
                )
            if self.theory:
                self.say(f"still using the last good version of {self.theory.name}")
            return
        self.theory, self._name, self._indexed = theory, name, None
        self._stamps = {file: stamps.get(file) or file_stamp(file) for file in theory.files}
        for warning in theory.warnings[:_MOST_WARNINGS]:
            self.say(str(warning))
        if (more := len(theory.warnings) - _MOST_WARNINGS) > 0:
            self.say(f"{counted(more, 'more warning')}; :check shows them")
        verb = "reloaded" if is_again else "loaded"
        self.say(f"{verb} {name}: {counted(len(theory.lexemes), 'lexeme')}")

    def is_stale(self) -> bool:
        return any(file_stamp(file) != stamp for file, stamp in self._stamps.items())

    def refresh(self) -> None:
        if self.is_stale():
            self.open(self._name)

    def run(self, line: str) -> bool:
        """Act on a line. False means that the user wants to leave."""
        try:
            self.refresh()
            name, argument = self._parse(line.strip())
            if name == "quit":
                return False
            if name:
                getattr(self, f"_do_{name}")(argument)
        except KeyboardInterrupt:
            self.say("interrupted")
        except BrokenPipeError:
            raise
        except (KatrError, OSError, MemoryError, UnicodeError) as error:
            self._report(error)
        except Exception as error:  # not even a fault in katr may cost the user their session
            self.say(printable(f"internal error, which is a fault in katr: {error!r}"))
        return True

    def _parse(self, line: str) -> tuple[str, str]:
        if not line or line.startswith("%"):
            return "", ""
        word, *rest = line.split(None, 1)
        name = word.removeprefix(":")
        name = _ALIASES.get(name, name)
        if name in COMMANDS and not (self.theory and self.theory.engine.nodes_named(word)):
            return name, "".join(rest)
        if word.startswith(":"):
            hint = did_you_mean(name, COMMANDS) or "type :help"
            raise UsageError(f"there is no command {word}; {hint}")
        return "show" if not rest and "<" not in word else "query", line

    def _report(self, error: Exception) -> None:
        message = str(error) or type(error).__name__
        self.say(message if isinstance(error, InputError) else f"error: {printable(message)}")
        if (
            self.theory
            and isinstance(error, QueryError)
            and (advice := nearest_query(self.theory, error))
        ):
            self.say(f"  {printable(advice)}")

    def _loaded(self) -> Theory:
        if self.theory is None:
            raise UsageError("no theory is loaded; type :load and a file or a bundled name")
        return self.theory

    def _do_query(self, text: str) -> None:
        theory = self._loaded()
        self._last_query = text
        for result in theory.query_all(text):
            value = " ".join(atom_text(atom, theory.dialect) for atom in result.value)
            atoms = f"  ({value})" if len(result.value) > 1 else ""
            query = query_text(result.node, result.path, theory.dialect)
            self.say(printable(f"{query} = {result.form}{atoms}"))
        self._warn(theory.engine.typos_in_query(text))

    def _warn(self, warnings: list[Diagnostic]) -> None:
        for warning in warnings:
            self._tell(printable(str(warning)))

    def _do_explain(self, text: str) -> None:
        text, is_full = re.subn(r"(?:^|\s)--full\b", "", text)
        depth = re.search(r"(?:^|\s)--depth[ =](\d+)", text)
        query = (text.replace(depth[0], "") if depth else text).strip() or self._last_query
        if not query:
            raise UsageError("give a query, as in :explain Node:<a b>")
        if re.search(r"(?:^|\s)--[a-z]", query):
            raise UsageError("write it as :explain QUERY, with --depth N or --full if you wish")
        query, notes = query_for_form(self._loaded(), query)
        self._last_query = query
        explanation = authoring.explain(self._loaded(), query)
        self.say(explanation.to_text(depth=int(depth[1]) if depth else None, full=bool(is_full)))
        self._warn([*notes, *self._loaded().engine.typos_in_query(query)])

    def _do_gloss(self, text: str) -> None:
        from katr.glossing.glosser import gloss

        theory = self._loaded()
        text, is_loose = re.subn(r"(?:^|\s)--loose\b", "", text)
        if re.search(r"(?:^|\s)(?:--[a-z]|-t\s)", text):
            raise UsageError("write it as :gloss WORDS, with --loose if you wish")
        if self._last_query and not text:
            text = query_text(*parse_query(self._last_query, theory.dialect), theory.dialect)
        example = gloss(
            theory, _required(text, ":gloss WORDS"), loose=bool(is_loose), on_error=self._report
        )
        self.say(example.to_text(width=shutil.get_terminal_size().columns))
        self._warn(list(example.warnings))

    def _do_show(self, text: str) -> None:
        node, _, show = _required(text, ":show NODE").partition(" ")
        theory = self._loaded()
        if not theory.shown_paths(node, show=show or None):
            raise UsageError(f"no #show covers {node}; give paths, as in :show {node} <a> <b>")
        table = paradigm(theory, node, show=show or None, on_error=self._report)
        self.say(draw_paradigm(table, width=shutil.get_terminal_size().columns, color=self.color))
        self._warn(theory.engine.typos_in_show(show or None, [node]))

    def _do_analyze(self, text: str) -> None:
        self._backwards().analyze(text)

    def _do_guess(self, text: str) -> None:
        self._backwards().guess(text)

    def _do_text(self, text: str) -> None:
        self._backwards().text(text)

    def _do_fit(self, text: str) -> None:
        self._backwards().fit(text)

    def _backwards(self) -> Backwards:
        self._indexed = self._indexed or Backwards(self._loaded(), self.say)
        return self._indexed

    def _do_rules(self, text: str) -> None:
        rules = self._loaded().rules(_required(text, ":rules NODE"))
        self.say(draw_table([(str(rule.line), rule.text) for rule in rules]))

    def _do_lexemes(self, text: str) -> None:
        self.say(printable(some_of(self._loaded().lexemes, 200)))

    def _do_check(self, text: str) -> None:
        self.say("\n".join(map(str, authoring.check(self._loaded()))) or "no problems found")

    def _do_load(self, text: str) -> None:
        self.open(os.path.expanduser(_required(text, ":load THEORY").strip("'\"")))

    def _do_reload(self, text: str) -> None:
        self.open(self._name or self._loaded().name)

    def _do_help(self, text: str) -> None:
        rows = [("Node:<a b>", "a query; also written Node a b"), ("Node", "a paradigm")]
        rows += [(f":{name} {usage}", meaning) for name, (usage, meaning) in COMMANDS.items()]
        self.say(draw_table(rows))


def _required(text: str, usage: str) -> str:
    if not text:
        raise UsageError(f"write it as {usage}")
    return text
