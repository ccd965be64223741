"""`katr list` shows the bundled theories, or what a new word of each class must give."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import click

import katr
from katr import bundled
from katr.cli.options import theory_argument
from katr.errors import UsageError
from katr.text.display import for_column

if TYPE_CHECKING:
    from katr.authoring.classes import ParentClass

_WIDTH = 100
_MOST_VALUES = 3


@click.command()
@theory_argument("name", required=False)
@click.option("--paths", is_flag=True, help="Show where each file is, to read or copy it.")
def list_command(name: str | None, paths: bool) -> None:
    """List the bundled theories, or the classes and words of one.

    Their names work wherever a theory does, as in: katr generate latin Praise

    With a NAME, each class is shown with the paths that a word of it must give, those that some of
    its words give too, and its words. NAME may also be a theory's file.
    """
    if name is None:
        _list_theories(paths)
    elif paths:
        click.echo("\n".join(katr.load(name).files))
    else:
        from katr.authoring.classes import inflection_classes

        classes = inflection_classes(katr.load(name))
        if not classes:
            raise UsageError(f"{name} has no classes, as no lexeme has a rule such as <> == Verb")
        click.echo("\n\n".join(map(_described, classes)))


def _list_theories(paths: bool) -> None:
    theories = bundled.theories()
    width = max(map(len, theories))
    for name, file in theories.items():
        click.echo(f"{name:{width}}  {file if paths else bundled.summary(file)}")


def _described(word_class: ParentClass) -> str:
    lines = [word_class.name]
    for heading, values, is_needed in word_class.columns:
        samples = [for_column(value) for value in values if value][:_MOST_VALUES]
        text = f"{heading}, as in {', '.join(samples)}" if samples else heading
        lines.append(_labelled("must give" if is_needed else "may give", text))
    words = (
        for_column(lemma or node) + (f" ‘{gloss}’" if gloss else "")
        for node, lemma, gloss in word_class.words
    )
    return "\n".join([*lines, _labelled("words", ", ".join(words))])


def _labelled(label: str, text: str) -> str:
    start = f"  {label:<11}"
    return textwrap.fill(text, _WIDTH, initial_indent=start, subsequent_indent=" " * len(start))
