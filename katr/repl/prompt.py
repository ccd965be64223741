"""The REPL's prompt keeps a history, completes names, and notices an edit while it waits."""

from __future__ import annotations

import asyncio
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from prompt_toolkit import PromptSession
from prompt_toolkit.application import run_in_terminal
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from katr.bundled import theories
from katr.repl.session import COMMANDS, Session
from katr.runtime.shows import shown_atoms

_MOST_COMPLETIONS = 200
_POLL_SECONDS = 0.5
_TAKE_WORDS = ("analyze", "text", "guess")


def converse(session: Session, theory: str | None, history_file: str) -> None:
    prompt: PromptSession[str] = PromptSession(
        "katr> ",
        history=_history(history_file),
        completer=_NameCompleter(session),
        complete_while_typing=False,
    )

    async def watch() -> None:
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            if session.is_stale():
                await run_in_terminal(session.refresh)

    def start_watching() -> None:
        prompt.app.create_background_task(watch())

    if theory:
        session.open(theory)
    session.say("Type a query as Node:<a b>, a node for its paradigm, or :help.")
    with suppress(EOFError):
        while True:
            with suppress(KeyboardInterrupt):
                if not session.run(prompt.prompt(pre_run=start_watching)):
                    return


def _history(file: str) -> History:
    try:
        os.makedirs(os.path.dirname(file) or ".", exist_ok=True)
        with open(file, "ab"):
            return FileHistory(file)
    except OSError:
        return InMemoryHistory()


class _NameCompleter(Completer):
    """Tab completes a command, a node, then atoms; a theory after :load, and a file after :fit."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        text, theory = document.text_before_cursor.lstrip(), self._session.theory
        word = re.split(r"[\s<]", text)[-1]
        earlier = text.removesuffix(word).split()
        names: Iterable[str]
        if earlier[:1] in (["load"], [":load"]):
            typed = Document(text[len(earlier[0]) :].lstrip())
            yield from PathCompleter(expanduser=True).get_completions(typed, complete_event)
            names = theories()
        elif earlier[:1] in (["fit"], [":fit"]):
            yield from PathCompleter(expanduser=True).get_completions(
                Document(word), complete_event
            )
            names = ()
        elif not earlier and word.startswith(":"):
            names = [f":{name}" for name in COMMANDS]
        elif theory is None or (earlier and earlier[0].removeprefix(":") in _TAKE_WORDS):
            names = ()
        elif not earlier or (len(earlier) == 1 and earlier[0].removeprefix(":") in COMMANDS):
            names = theory.nodes
        else:
            names = dict.fromkeys([*shown_atoms(theory.shown_paths()), *theory.atoms])
        start = word.casefold()
        matches = (name for name in names if name.casefold().startswith(start))
        yield from (Completion(name, -len(word)) for name in islice(matches, _MOST_COMPLETIONS))
