"""A session of the REPL holds a theory, and acts on each line that the user types.

A line is a query, a node, or one of the `COMMANDS`. The method `_do_NAME` gets the rest of the line
of the command NAME. Only prompt.py knows about the terminal.
"""

from __future__ import annotations

import os
import re
import shlex
import shutil
from collections.abc import Callable
from getopt import GetoptError, gnu_getopt

from katr import authoring
from katr.analysis.finder import FORM_GUESSES, TEXT_GUESSES, FormFinder, FormSearch
from katr.analysis.folding import Matching
from katr.analysis.single_forms import AnswerWriter, answers_to
from katr.authoring.advice import nearest_query, query_for_form
from katr.errors import Diagnostic, InputError, KatrError, QueryError, UsageError
from katr.files import Stamp, atomic_write, file_stamp
from katr.formats import paradigm
from katr.formats.grids import draw_paradigm
from katr.formats.parts import part_to_show
from katr.runtime.selection import Selection
from katr.syntax.queries import atom_text, parse_query, query_text
from katr.text.characters import in_nfc
from katr.text.columns import draw_table
from katr.text.display import printable
from katr.text.near_misses import did_you_mean
from katr.text.wording import counted, some_of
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
_MOST_FITTED_WORDS = 20
_MOST_LEXEMES = 200


class Session:
    """The state between lines. `load` reads a theory, `say` prints text, and `tell` a warning."""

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
        self._finder: FormFinder | None = None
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
                faults = error.diagnostics if isinstance(error, InputError) else ()
                faulty = {fault.file: file_stamp(fault.file) for fault in faults if fault.file}
                self._name, self._stamps = name, faulty | stamps
            if self.theory:
                self.say(f"still using the last good version of {self.theory.name}")
            return
        self.theory, self._name, self._finder = theory, name, None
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
        except Exception as error:  # Not even a fault in katr may cost the user their session.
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
            raise UsageError(f"there is no command {word}", hint)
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
            raise UsageError("no theory is loaded", "type :load and a file or a bundled name")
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
        text, full = _take_flag(text, "--full")
        text, depth = _take_flag(text, r"--depth[ =](\d+)")
        query = text or self._last_query
        if not query:
            raise UsageError("give a query, as in :explain Node:<a b>")
        if _take_flag(query, r"--[a-z]\S*")[1]:
            raise UsageError("write it as :explain QUERY, with --depth N or --full if you wish")
        query, notes = query_for_form(self._loaded(), query)
        self._last_query = query
        explanation = authoring.explain(self._loaded(), query)
        self.say(explanation.to_text(depth=int(depth[1]) if depth else None, full=bool(full)))
        self._warn([*notes, *self._loaded().engine.typos_in_query(query)])

    def _do_gloss(self, text: str) -> None:
        from katr.glossing.glosser import gloss

        theory = self._loaded()
        text, loose = _take_flag(text, "--loose")
        if _take_flag(text, r"--[a-z]\S*|-t(?=\s)")[1]:
            raise UsageError("write it as :gloss WORDS, with --loose if you wish")
        if self._last_query and not text:
            text = query_text(*parse_query(self._last_query, theory.dialect), theory.dialect)
        example = gloss(
            theory, _required(text, ":gloss WORDS"), loose=bool(loose), on_error=self._report
        )
        self.say(example.to_text(width=shutil.get_terminal_size().columns))
        self._warn(list(example.warnings))

    def _do_show(self, text: str) -> None:
        node, _, show = _required(text, ":show NODE").partition(" ")
        theory = self._loaded()
        if not theory.shown_paths(node, show=show or None):
            raise UsageError(f"no #show covers {node}", f"give paths, as in :show {node} <a> <b>")
        part = None if show else part_to_show(theory, node)
        table = paradigm(
            theory, node, show=part.show if part else show or None, on_error=self._report
        )
        self.say(draw_paradigm(table, width=shutil.get_terminal_size().columns, color=self.color))
        if part:
            count = f"these are {len(part.cells):,} of the {part.total:,} cells"
            self.say(
                printable(f"{count}; for others, change the paths in :show {node} {part.show}")
            )
        self._warn(theory.engine.typos_in_show(show or None, [node]))

    def _do_analyze(self, text: str) -> None:
        search, form = self._search(text, ":analyze FORM", FORM_GUESSES)
        self.say(AnswerWriter(search).text(answers_to(search, [form])[0]).decode().rstrip("\n"))

    def _do_guess(self, text: str) -> None:
        """Guess at a form. Unlike :analyze --guess, this guesses at a listed form too."""
        search, form = self._search(text, ":guess FORM", FORM_GUESSES)
        (answer,) = answers_to(search._replace(guesses=0), [form])
        (guesses,) = search.finder.guess([form], FORM_GUESSES, is_exact=True)
        self.say(AnswerWriter(search).text(answer._replace(guesses=guesses)).decode().rstrip("\n"))

    def _do_text(self, text: str) -> None:
        from katr.analysis.text_runs import TextRun

        search, text = self._search(text, ":text TEXT", TEXT_GUESSES)
        run = TextRun(search)
        tables = b"".join(run.written([text + "\n"], "text")).decode()
        self.say(tables + run.coverage.headline)

    def _search(self, text: str, usage: str, guesses: int) -> tuple[FormSearch, str]:
        """The search that a line's flags ask for, and the rest of the line."""
        theory = self._loaded()
        text, loose = _take_flag(text, "--loose")
        text, guess = _take_flag(text, "--guess")
        words = _required(" ".join(in_nfc(text).split()), usage)
        if self._finder is None:
            errors: list[QueryError] = []
            self._finder = FormFinder(theory, Selection(on_error=errors.append))
            if errors:
                self.say(f"{counted(len(errors), 'lexeme')} lost cells; :check tells why")
        matching = Matching.chosen(bool(loose), ignore_case=False)
        return FormSearch(self._finder, matching, guesses if guess else 0), words

    def _do_fit(self, text: str) -> None:
        from katr.fitting.results import check_lexicon_name, lexicon_file

        theory = self._loaded()
        tables, flags = _fit_arguments(text)
        output = os.path.expanduser(flags.get("-o") or flags.get("--output", ""))
        check_lexicon_name(output)
        fitting = authoring.fit(theory, tables, exceptions="--exceptions" in flags)
        for warning in fitting.warnings[:_MOST_WARNINGS]:
            self.say(str(warning))
        if output:
            with atomic_write(output) as stream:
                stream.write(lexicon_file(fitting, output))
        self.say(fitting.to_text(most=None if "--all" in flags else _MOST_FITTED_WORDS))
        if output:
            self.say(f"wrote {counted(len(fitting.entries), 'row')} to {output}")
            return
        header, *rows = map(printable, fitting.to_csv().splitlines())
        self.say("\n".join(["", header, *rows[:_MOST_FITTED_WORDS]]))
        if len(rows) > _MOST_FITTED_WORDS:
            self.say("… and more; add -o lexicon.csv to keep them all")

    def _do_rules(self, text: str) -> None:
        rules = self._loaded().rules(_required(text, ":rules NODE"))
        self.say(draw_table([(str(rule.line), rule.text) for rule in rules]))

    def _do_lexemes(self, text: str) -> None:
        self.say(printable(some_of(self._loaded().lexemes, _MOST_LEXEMES)))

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


def _take_flag(text: str, pattern: str) -> tuple[str, re.Match[str] | None]:
    """The text without a flag, and the flag if it was there.

    A parser of command lines would not do: forms and queries have quotes and hyphens of their own.
    """
    flag = re.compile(rf"(?:^|\s)(?:{pattern})(?!\S)")
    return flag.sub("", text).strip(), flag.search(text)


def _fit_arguments(text: str) -> tuple[list[str], dict[str, str]]:
    """The tables that a :fit line names, and its flags with their values."""
    words = shlex.shlex(text, posix=True)
    # A backslash separates the folders of Windows, and so is no escape.
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    usage = "write it as :fit TABLE, or :fit TABLE -o lexicon.csv"
    try:
        flags, tables = gnu_getopt(list(words), "o:", ["output=", "exceptions", "all"])
    except GetoptError as error:
        raise UsageError(error.msg, f"{usage}; the command `katr fit` has more options") from None
    except ValueError:  # A quotation is not closed.
        raise UsageError(usage) from None
    if not tables:
        raise UsageError(usage)
    return list(map(os.path.expanduser, tables)), dict(flags)
