"""A lexicon from a table of forms, as JSON data. This job runs in a `Worker`."""

from katr import authoring
from katr.errors import UsageError
from katr.fitting.results import lexicon_rows
from katr.tables.reader import table_from_text, tables_from_bytes
from katr.theory import Theory
from katr.workbench.messages import notes
from katr.workbench.views import Json

MOST_WORDS = 200


def fit(
    theory: Theory, name: str, table: str | bytes, exceptions: bool, encoding: str | None
) -> Json:
    """`table` is pasted text, or the contents of the file `name`."""
    # Such a file would be looked for on the disk, by its name.
    if name.lower().endswith((".yaml", ".yml")):
        raise UsageError("the page reads tables; for a YAML file, use the command `katr fit`")
    if isinstance(table, str):
        rows = [table_from_text(name, table)]
    else:
        rows = tables_from_bytes(name, table, encoding, theory.limits)
    fitting = authoring.fit(theory, rows, exceptions=exceptions)
    return {
        "warnings": notes(fitting.warnings),
        "report": fitting.to_text(most=MOST_WORDS, flags=False),
        "rows": lexicon_rows(fitting.entries[:MOST_WORDS]),
        "total": len(fitting.entries),
        "csv": fitting.to_csv(),
    }
