"""What a theory says about its output: #show, single queries and goals."""

from __future__ import annotations

from katr.compiler.classes import Classes
from katr.compiler.names import Names
from katr.compiler.reading import Document, Reading
from katr.compiler.writer import Writer
from katr.syntax import tree


def write_shows(reading: Reading, writer: Writer, classes: Classes) -> None:
    for document, statement in reading.statements:
        if type(statement) is not tree.Show:
            continue
        for condition, paths in statement.branches:
            for path in paths:
                _write_show_path(reading, writer, classes, path, (document, statement.offset))
            if condition is None:
                writer.add("branches")
            else:
                asked = writer.add_sequence(condition.path)
                value = writer.add_sequence(filter(None, condition.value))  # '' is in no value
                writer.add("branches", path=asked, value=value)
        writer.add("shows")


def _write_show_path(
    reading: Reading,
    writer: Writer,
    classes: Classes,
    path: tree.ShowPath,
    where: tuple[Document, int],
) -> None:
    for item in path.items:
        if isinstance(item, tree.Variable) and classes.get(item.name, where).is_open:
            name = f"${item.name}"
            message = f"this path cannot be shown, as '{name}' has no list of members"
            reading.report("error", "open-show", message, where, name, "list them with #vars")
            return
    for at, item in enumerate(path.items):
        if at in path.marks:
            writer.add("show_items")
        if isinstance(item, str):
            writer.add("show_items", text=writer.strings[item])
        else:
            variable = classes.number(item.name, where)
            writer.add("show_items", text=writer.strings[item.tag], variable=variable)
    writer.add("show_paths")


def write_queries(
    reading: Reading, writer: Writer, names: Names, goals: list[tuple[str, int, tree.Rule, bool]]
) -> None:
    """`goals` are as `Sentences.set_goals_aside` gives them."""

    def add(node: str, path: list[str], where: tuple[Document, int], **value: int) -> None:
        place = where[0].place(where[1])
        asked = writer.add_sequence(path)
        writer.add("queries", node=writer.strings[node], path=asked, place=place, **value)

    for document, statement in reading.statements:
        if type(statement) is tree.Query:
            names.check_defined(statement.node, (document, statement.offset))
            add(statement.node, list(statement.path), (document, statement.offset))
    for node, number, rule, defines in goals:
        document = reading.documents[number]
        right = [term.text if type(term) is tree.Quoted else term for term in rule.right or ()]
        path = [item for item, _, _ in rule.left.elements if isinstance(item, str)]
        value = [term for term in right if isinstance(term, str)]
        if len(path) < len(rule.left.elements) or len(value) < len(right):
            if not defines:
                message = "this goal is ignored, as it has more than atoms"
                hint = "write == to make it a rule"
                reading.report(
                    "warning", "ignored-goal", message, (document, rule.offset), hint=hint
                )
        elif not (defines and any(type(t) is str and names.is_node(t) for t in rule.right or ())):
            add(node, path, (document, rule.offset), value=writer.add_sequence(value))
