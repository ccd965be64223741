"""`katr test` and `katr fit` both read gold files, which are tables of forms known to be right.

The first compares a theory with them, and the second makes a lexicon that gives them.
"""

import sys
from typing import Any

import click

from katr import authoring
from katr.cli.loader import Loader
from katr.cli.notices import FAILED
from katr.cli.options import (
    FILE,
    format_option,
    loader_options,
    output_option,
    tagging_options,
    theory_argument,
    together,
)
from katr.cli.streams import choose_format, json_line, open_output, tell
from katr.stages import watched_by

_MOST_FAILURES = 40
_MOST_WORDS = 20
_REPORT_EXTENSIONS = {".json": "json", ".xml": "junit"}

_gold_options = together(
    click.option(
        "--gold-format",
        type=click.Choice(["tsv", "unimorph", "wide", "giellalt"], case_sensitive=False),
        help="By default, as each file's name and contents suggest.",
    ),
    tagging_options,
    click.option(
        "--ignore-tags",
        metavar="TAGS",
        multiple=True,
        help="Pass over these tags of the gold files, as in 'v1 Hom* Sem/*'.",
    ),
)


@click.command()
@theory_argument()
@click.argument("gold", metavar="[GOLD]...", nargs=-1, type=FILE)
@_gold_options
@click.option(
    "--exact/--no-exact",
    default=True,
    help="By default a cell must have all its listed forms and no others. "
    "With --no-exact, one of them will do, and further forms are allowed.",
)
@click.option("--show", metavar="PATHS", help="Match tags to these paths, in place of #show.")
@click.option("--atoms", is_flag=True, help="The gold files give atoms in place of forms.")
@click.option("--skip-unknown", is_flag=True, help="Do not fail for unknown lemmas and tags.")
@click.option("--all", "show_all", is_flag=True, help="List every failure.")
@format_option("text", "json", "junit", help="By default text, or as the extension of -o says.")
@output_option
@loader_options
def test_command(
    theory: str,
    gold: tuple[str, ...],
    tags: tuple[str, ...],
    skip_unknown: bool,
    show_all: bool,
    format_name: str | None,
    output: str | None,
    loader: Loader,
    **options: Any,
) -> None:
    """Compare a theory with its goals and with expected forms.

    A GOLD file holds forms in any data format that `katr generate` writes, UniMorph triples, a
    table of lexemes by cells, a Paralex package, or GiellaLT YAML tests. The exit status is 1 if a
    test fails or cannot be tried.

    \b
      katr test THEORY forms.tsv
      katr test THEORY eng.tsv --citation singular --tags 'plural=PL'
      katr test THEORY tests.yaml -o report.xml
    """
    loader.expect(theory, files=gold, tags=tags)
    encoding = loader.settings["encoding"]
    tag_map = loader.tags(tags)
    loaded = loader.load(theory)
    verdict = authoring.verify(loaded, gold, tags=tag_map, encoding=encoding, **options)
    loader.notices.warn_all(verdict.warnings)
    format_name = choose_format(format_name, output, _REPORT_EXTENSIONS, "text")
    if format_name == "json":
        report = json_line(verdict.to_dict())
    elif format_name == "junit":
        report = verdict.to_junit(skip_unknown=skip_unknown) + "\n"
    else:
        report = verdict.to_text(most=None if show_all else _MOST_FAILURES) + "\n"
    with open_output(output) as stream:
        stream.write(report.encode(errors="backslashreplace"))
    if verdict.failures or not verdict.tested or (verdict.untested and not skip_unknown):
        sys.exit(FAILED)


@click.command()
@theory_argument()
@click.argument("tables", metavar="TABLE...", nargs=-1, required=True, type=FILE)
@click.option("--exceptions", is_flag=True, help="List in each row the cells that still differ.")
@_gold_options
@click.option("--show", metavar="PATHS", help="Match tags to these paths, in place of #show.")
@click.option("--skip-unknown", is_flag=True, help="Do not fail for rows with unknown tags.")
@click.option("--all", "show_all", is_flag=True, help="List every word in the report.")
@output_option
@loader_options
def fit_command(
    theory: str,
    tables: tuple[str, ...],
    tags: tuple[str, ...],
    skip_unknown: bool,
    show_all: bool,
    output: str | None,
    loader: Loader,
    **options: Any,
) -> None:
    """Make a lexicon from a table of forms.

    Each word gets the simplest class and stems that give the most of its forms. A TABLE is any file
    that `katr test` reads, with whole paradigms or a few forms a word. The report names the words
    that fit no class or several; without -o it goes to stderr. The exit status is 1 if a word fits
    no class, or if a row is left out.

    \b
      katr fit latin verbs.tsv -o lexicon.csv
      katr fit THEORY forms.xlsx --exceptions -o lexicon.csv
    """
    from katr.fitting.results import check_lexicon_name, lexicon_file

    check_lexicon_name(output or "")
    loader.expect(theory, files=tables, tags=tags)
    encoding = loader.settings["encoding"]
    tag_map = loader.tags(tags)
    loaded = loader.load(theory)
    with loader.notices.progress() as progress, watched_by(progress.study):
        fitting = authoring.fit(
            loaded, tables, tags=tag_map, encoding=encoding, progress=progress, **options
        )
    loader.notices.warn_all(fitting.warnings)
    to_stdout = output in (None, "-")
    with open_output(output) as stream:
        stream.write(
            lexicon_file(fitting, output) if output and not to_stdout else fitting.to_csv().encode()
        )
    report = fitting.to_text(most=None if show_all else _MOST_WORDS)
    if to_stdout:
        tell(report)
    else:
        print(report)
    if fitting.misfits or (fitting.unknown_tags and not skip_unknown):
        sys.exit(FAILED)
