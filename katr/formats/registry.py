"""The one list of export formats, and the call that writes any of them."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import BinaryIO, NamedTuple

from katr.arguments import optional_strings, strings
from katr.errors import Diagnostic, Option, QueryError, UsageError
from katr.files import StrPath, atomic_write, refuse_promised_format
from katr.formats.request import Request
from katr.theory import Theory


class Format(NamedTuple):
    """An export format. `suffixes` are the extensions that choose it, the usual one first.

    `options` are the keywords of `export` that apply to it and not to every format.
    """

    description: str
    suffixes: tuple[str, ...]
    media_type: str
    options: tuple[str, ...] = ()


_AXES = ("rows", "columns")
_TABLES = (*_AXES, "citation", "segmented")
_TAGGING = ("citation", "tags")
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_PARQUET = "application/vnd.apache.parquet"

FORMATS: Mapping[str, Format] = {
    "grid": Format("paradigm tables as text", (".txt",), "text/plain", _TABLES),
    "html": Format(
        "tables on one searchable page", (".html", ".htm"), "text/html", (*_TABLES, "language")
    ),
    "markdown": Format("Markdown tables", (".md", ".markdown"), "text/markdown", _TABLES),
    "latex": Format("a LaTeX document with booktabs tables", (".tex",), "text/x-tex", _TABLES),
    "xlsx": Format("a workbook of tables and a list of forms", (".xlsx",), _XLSX, _TABLES),
    "tsv": Format("node, path and form", (".tsv",), "text/tab-separated-values", ("atoms",)),
    "csv": Format("node, path and form, for spreadsheets", (".csv",), "text/csv", ("atoms",)),
    "jsonl": Format("a JSON object for each form", (".jsonl", ".ndjson"), "application/jsonl"),
    "theorem": Format("Node:<path> = value.", (".dump",), "text/plain"),
    "unimorph": Format("lemma, form and features", (".unimorph",), "text/plain", _TAGGING),
    "paralex": Format("a Paralex package", (".zip",), "application/zip", (*_TAGGING, "language")),
    "lexc": Format("a lexicon for foma and hfst", (".lexc",), "text/plain", (*_TAGGING, "lemmas")),
    "parquet": Format("node, path and form, for data frames", (".parquet",), _PARQUET),
}


def format_of(path: StrPath) -> str | None:
    """The format that a file's name asks for."""
    name = os.fspath(path).lower()
    if name.endswith(".unimorph.tsv"):
        return "unimorph"
    return next((key for key, each in FORMATS.items() if name.endswith(each.suffixes)), None)


def write(request: Request, name: str, target: StrPath | BinaryIO) -> None:
    """Write in the format `name`. A file is replaced only when the new one is whole."""
    if name not in FORMATS:
        raise UsageError(f"there is no format {name!r}", f"the formats are {', '.join(FORMATS)}")
    for option in ("atoms", *_AXES, *_TAGGING, "language", "lemmas", "segmented"):
        if getattr(request, option) and option not in FORMATS[name].options:
            fit = ", ".join(key for key, each in FORMATS.items() if option in each.options)
            message = f"the option {option!r} does not apply to the format {name}"
            raise UsageError(message, option=Option(f"--{option}", f"--{option} is for {fit}"))
    # An error is held until the file is in place.
    request, errors = request.with_cell_errors()
    if not isinstance(target, str | os.PathLike):
        _writer(name)(request, target)
    elif name == "paralex" and format_of(target) != name:
        from katr.formats.paralex import write_folder

        write_folder(request, target)
    else:
        with atomic_write(target) as stream:
            _writer(name)(request, stream)
    errors.raise_held()


def _writer(name: str) -> Callable[[Request, BinaryIO], None]:
    """Only the writer that is wanted is imported, as some need large libraries."""
    match name:
        case "grid":
            from katr.formats.terminal import write_grid as writer
        case "html":
            from katr.formats.html import write_html as writer
        case "markdown":
            from katr.formats.markdown import write_markdown as writer
        case "latex":
            from katr.formats.latex import write_latex as writer
        case "xlsx":
            from katr.formats.xlsx import write_xlsx as writer
        case "tsv":
            return _write_tsv
        case "csv":
            from katr.formats.records import write_csv as writer
        case "jsonl":
            from katr.formats.records import write_jsonl as writer
        case "theorem":
            from katr.formats.records import write_theorem as writer
        case "unimorph":
            from katr.formats.unimorph import write_unimorph as writer
        case "paralex":
            from katr.formats.paralex import write_paralex as writer
        case "lexc":
            from katr.formats.lexc import write_lexc as writer
        case "parquet":
            from katr.formats.parquet import write_parquet as writer
    return writer


def _write_tsv(request: Request, stream: BinaryIO) -> None:
    from katr.vm.lines import tsv_line

    request.write_lines(tsv_line(atoms=request.atoms), stream)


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
    request = Request(
        theory,
        optional_strings(nodes),
        {"show": show, "all_nodes": all_nodes, "on_error": on_error, "on_formless": on_formless},
        atoms,
        strings(rows),
        strings(columns),
        strings(citation),
        tags,
        language,
        lemmas=lemmas,
        warn=warn,
        segmented=segmented,
    )
    try:
        write(request, format or "tsv", target)
    finally:
        for warning in unheard:
            warnings.warn(warning.message, stacklevel=2)
