"""GiellaLT's YAML tests."""

from __future__ import annotations

import re
from collections.abc import Iterator

from katr.errors import InputError, input_error
from katr.tables.lexc import split_analysis
from katr.testing.entries import Entry, Group, Listing


def giellalt_entries(text: str, name: str) -> Iterator[Entry]:
    import yaml

    def refuse(message: str, node: yaml.Node | None = None) -> InputError:
        hint = "under 'Tests:', each group holds lines like 'lemma+Tag+Tag: form'"
        return input_error("bad-gold", message, name, node.start_mark.line + 1 if node else 0, hint)

    def pairs(node: yaml.Node | None, what: str) -> list[tuple[yaml.Node, yaml.Node]]:
        if isinstance(node, yaml.MappingNode):
            return list(node.value)
        if node is None or node.value == "":
            return []
        raise refuse(f"{what} must hold lines of the form 'name: value'", node)

    try:
        # Nodes keep their lines, and leave the forms `no`, `on` and `007` as text.
        document = yaml.compose(re.sub(r"(?m)[ \t]+$", "", text), yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        line = mark.line + 1 if mark else 0
        raise input_error("bad-gold", f"this is not valid YAML: {problem}", name, line) from None
    except RecursionError:
        raise refuse("this YAML is nested too deeply") from None
    sections = [value for key, value in pairs(document, "the file") if key.value == "Tests"]
    if not sections:
        raise refuse("there is no 'Tests:' section")
    # An alias names a group again, and must not multiply the work.
    titles: dict[yaml.Node, str] = {}
    for section in dict.fromkeys(sections):
        for title, tests in pairs(section, "'Tests:'"):
            titles.setdefault(tests, title.value if isinstance(title, yaml.ScalarNode) else "")
    for number, (tests, title_text) in enumerate(titles.items()):
        for key, value in pairs(tests, "a group of tests"):
            items = value.value if isinstance(value, yaml.SequenceNode) else [value]
            if not all(isinstance(item, yaml.ScalarNode) for item in (key, *items)):
                raise refuse("a test needs a form, or a list of forms", key)
            forms = [item.value for item in items if item.value not in ("", "~")]
            line, group = key.start_mark.line + 1, Group(title_text, number)
            yield _entry(key.value, forms, name, line, group)


def _entry(key: str, forms: list[str], file: str, line: int, group: Group) -> Entry:
    """A `~` before a form says that it is wrong, and one before the key that all of them are."""
    is_negated = key.startswith("~") and not key.startswith("~+")
    lemma, tags = split_analysis(key[1:] if is_negated else key)
    right = [form for form in forms if not (is_negated or form.startswith("~"))]
    listings = tuple(Listing((form,), form) for form in right)
    refused = tuple(form.removeprefix("~") for form in forms if form not in right)
    return Entry(lemma, tags, True, listings, refused, file, line, group, is_analysis=True)
