"""`FORMATS` is the one list of export formats. The command line and the workbench offer them all.

To add a format, write a function that takes an `ExportRequest` and a binary stream, and give it a
row in `FORMATS`. unimorph.py is a short example with a line for each form, and markdown.py is one
with tables.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from typing import BinaryIO, NamedTuple

from katr.arguments import optional_strings, strings
from katr.errors import Diagnostic, QueryError, UsageError
from katr.files import StrPath, atomic_write, refuse_promised_format, with_whole_writes
from katr.formats.request import ExportRequest
from katr.runtime.selection import Selection
from katr.theory import Theory

Writer = Callable[[ExportRequest, BinaryIO], None]


class Format(NamedTuple):
    """An export format. `suffixes` are the extensions that choose it, the usual one first.

    `options` are the keywords of `export` that apply to it and not to every format. `writer` is
    the module of this package and the function that write it.
    """

    description: str
    suffixes: tuple[str, ...]
    media_type: str
    options: tuple[str, ...]
    writer: str


_TABLES = ("rows", "columns", "citation", "segmented")
_TAGGING = ("citation", "tags")

FORMATS: Mapping[str, Format] = {
    "grid": Format(
        "paradigm tables as text",
        suffixes=(".txt",),
        media_type="text/plain",
        options=_TABLES,
        writer="terminal.write_grid",
    ),
    "html": Format(
        "tables on one searchable page",
        suffixes=(".html", ".htm"),
        media_type="text/html",
        options=(*_TABLES, "language"),
        writer="html.write_html",
    ),
    "markdown": Format(
        "Markdown tables",
        suffixes=(".md", ".markdown"),
        media_type="text/markdown",
        options=_TABLES,
        writer="markdown.write_markdown",
    ),
    "latex": Format(
        "a LaTeX document with booktabs tables",
        suffixes=(".tex",),
        media_type="text/x-tex",
        options=_TABLES,
        writer="latex.write_latex",
    ),
    "xlsx": Format(
        "a workbook of tables and a list of forms",
        suffixes=(".xlsx",),
        media_type="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        options=_TABLES,
        writer="xlsx.write_xlsx",
    ),
    "tsv": Format(
        "node, path and form",
        suffixes=(".tsv",),
        media_type="text/tab-separated-values",
        options=("atoms",),
        writer="records.write_tsv",
    ),
    "csv": Format(
        "node, path and form, for spreadsheets",
        suffixes=(".csv",),
        media_type="text/csv",
        options=("atoms",),
        writer="records.write_csv",
    ),
    "jsonl": Format(
        "a JSON object for each form",
        suffixes=(".jsonl", ".ndjson"),
        media_type="application/jsonl",
        options=(),
        writer="records.write_jsonl",
    ),
    "theorem": Format(
        "Node:<path> = value.",
        suffixes=(".dump",),
        media_type="text/plain",
        options=(),
        writer="records.write_theorem",
    ),
    "unimorph": Format(
        "lemma, form and features",
        suffixes=(".unimorph",),
        media_type="text/plain",
        options=_TAGGING,
        writer="unimorph.write_unimorph",
    ),
    "paralex": Format(
        "a Paralex package",
        suffixes=(".zip",),
        media_type="application/zip",
        options=(*_TAGGING, "language"),
        writer="paralex.write_paralex",
    ),
    "lexc": Format(
        "a lexicon for foma and hfst",
        suffixes=(".lexc",),
        media_type="text/plain",
        options=(*_TAGGING, "lemmas"),
        writer="lexc.write_lexc",
    ),
    "parquet": Format(
        "node, path and form, for data frames",
        suffixes=(".parquet",),
        media_type="application/vnd.apache.parquet",
        options=(),
        writer="parquet.write_parquet",
    ),
}


def format_of(path: StrPath) -> str | None:
    """The format that a file's name asks for."""
    name = os.fspath(path).lower()
    if name.endswith(".unimorph.tsv"):
        return "unimorph"
    return next((key for key, known in FORMATS.items() if name.endswith(known.suffixes)), None)


def write(request: ExportRequest, name: str, target: StrPath | BinaryIO) -> None:
    """Write in the format `name`. A file is replaced only when the new one is whole."""
    if name not in FORMATS:
        raise UsageError(f"there is no format {name!r}", f"the formats are {', '.join(FORMATS)}")
    _check_options(request, name)
    # An error is held until the file is in place.
    request, errors = request.with_cell_errors()
    if not isinstance(target, str | os.PathLike):
        _writer(name)(request, with_whole_writes(target))
    elif name == "paralex" and format_of(target) != name:
        from katr.formats.paralex import write_folder

        write_folder(request, target)
    else:
        with atomic_write(target) as stream:
            _writer(name)(request, stream)
    errors.raise_held()


def _check_options(request: ExportRequest, name: str) -> None:
    formats_with: dict[str, list[str]] = {}
    for key, known in FORMATS.items():
        for option in known.options:
            formats_with.setdefault(option, []).append(key)
    for option, keys in formats_with.items():
        if getattr(request, option) and name not in keys:
            message = f"the option {option!r} does not apply to the format {name}"
            raise UsageError(message, f"it is for {', '.join(keys)}")


def _writer(name: str) -> Writer:
    """A format's writer. It is imported only now, as some need large libraries."""
    module, function = FORMATS[name].writer.split(".")
    writer: Writer = getattr(import_module(f"katr.formats.{module}"), function)
    return writer


def export(
    theory: Theory,
    target: StrPath | BinaryIO,
    nodes: Iterable[str] | None = None,
    *,
    format: str | None = None,
    show: str | None = None,
    all_nodes: bool = False,
    on_error: Callable[[QueryError], None] | None = None,
    atoms: bool = False,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
    citation: Sequence[str] = (),
    tags: Mapping[str, str] | None = None,
    language: str | None = None,
    on_formless: Callable[[list[Diagnostic]], None] | None = None,
    lemmas: bool = False,
    on_warning: Callable[[Diagnostic], None] | None = None,
    segmented: bool = False,
) -> None:
    """Write forms in one of `FORMATS`. A file is replaced only when the new one is whole.

    `Format.options` says which of the keywords apply to only some formats.

    Args:
        theory: From `katr.load` or `katr.compile`.
        target: A file's name or a binary stream. A Paralex package is a folder if the name has no
            .zip.
        nodes: One node's name or several. By default, all lexemes.
        format: By default, the one that the target's extension names, or else tsv.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        all_nodes: Whether to include the hidden nodes.
        on_error: Gets each node's first loop, limit or tie. Without it, the first is raised
            once the rest is done, or at once if the theory is strict.
        atoms: Whether to give the value's atoms in place of the form.
        rows: The variables of the #show paths that go down a table.
        columns: The variables that go across.
        citation: The path of the cell that gives the lemma, or one for each word class.
        tags: UniMorph tags by atom, such as `{"plural": "PL"}`.
        language: The language's ISO 639-3 code.
        on_formless: Called once, at the end, with a list of the warnings that name the lexemes
            which gave no form. Without it, they go where `on_warning` says.
        lemmas: Whether lexc has `dog+N+Pl` in place of `Dog+pl`. `citation` and `tags` imply it.
        on_warning: Gets each warning about the export, such as the one that lists the atoms
            without a tag. Without it, that is a Python warning.
        segmented: Whether a table has hyphens between the morphs of its forms.
    """
    if format is None and isinstance(target, str | os.PathLike):
        format = format_of(target)
        if format is None:
            refuse_promised_format(target, "tsv", "format=")
    unheard: list[Diagnostic] = []
    warn = on_warning or unheard.append

    def warn_of_each(formless: list[Diagnostic]) -> None:
        for warning in formless:
            warn(warning)

    on_formless = on_formless or warn_of_each
    request = ExportRequest(
        theory,
        Selection(
            optional_strings(nodes), show, all_nodes, on_error=on_error, on_formless=on_formless
        ),
        atoms=atoms,
        rows=strings(rows),
        columns=strings(columns),
        citation=strings(citation),
        tags=tags,
        language=language,
        lemmas=lemmas,
        warn=warn,
        segmented=segmented,
    )
    try:
        write(request, format or "tsv", target)
    finally:
        for warning in unheard:
            warnings.warn(warning.message, stacklevel=2)
