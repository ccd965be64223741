"""The formats unimorph, paralex and lexc are sets of real words, with lemmas and tags.

In a set of *real words* each cell comes once, and an #alternative gives each of its words.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from katr.errors import Diagnostic, Option
from katr.features.tagging import Tagging, upper_tags
from katr.formats.request import ExportRequest
from katr.results import Path
from katr.runtime.selection import Extras
from katr.syntax.queries import path_text
from katr.text.wording import plural, some_of
from katr.theory import Theory

_MOST_ATOMS = 40
_TAGS_OPTION = Option("--tags", "with --tags")


def of_real_words(request: ExportRequest) -> ExportRequest:
    """The same request, for real words."""
    return request._replace(
        theory=Theory.of(request.theory.engine.with_real_words()), extras=Extras(distinct=True)
    )


class RowTagger:
    """A tagger gives tags to the rows of its `request`, and then warns where they are not exact.

    The path of each such row has the tag of its lexeme's word class, or "", in front.
    """

    def __init__(self, request: ExportRequest, gap: str | None = None) -> None:
        declared = request.theory.engine.declarations
        classes = request.theory.engine.word_classes(request.tags, request.selection.show)
        self.request = of_real_words(request)._replace(
            extras=classes.extras()._replace(gap=gap),
            default_citations=declared.citations,
        )
        self.tagging = Tagging(declared.tags, request.tags)
        self.word_classes = set(classes.tagged.values())
        self._tagged: dict[Path, str] = {}

    def features(self, path: Path) -> str:
        text = self._tagged[path] = ";".join(self.tagging.unimorph(path[1:], path[0]))
        return text

    def upper_tags(self, path: Path) -> list[str]:
        tags = upper_tags(path[1:], self.tagging, path[0])
        self._tagged[path] = "".join(tags)
        return tags

    def warn(self) -> None:
        """Give the warnings. Do so before the output is in place, as one may stop the command."""
        for warning in (*self._untagged(), *self._tagged_alike()):
            self.request.warn(warning)

    def _untagged(self) -> Iterator[Diagnostic]:
        atoms = {atom for path in self._tagged for atom in self.tagging.units(path[1:])}
        if unknown := sorted(atom for atom in atoms if not self.tagging.has_tags(atom)):
            message = f"no tag is known for {listed_atoms(unknown)}"
            hint = "such an atom is written as it is; give it a tag with #tags"
            yield Diagnostic("warning", "untagged", message, hint=hint, option=_TAGS_OPTION)

    def _tagged_alike(self) -> Iterator[Diagnostic]:
        """A warning if two cells of a word class come out alike, unless the user merged them."""
        if len(set(self._tagged.values())) == len(self._tagged):
            return
        firsts: dict[tuple[str, str], Path] = {}
        for path, text in sorted(self._tagged.items()):
            first = firsts.setdefault((path[0], text), path)
            if first != path and self._intended(first) != self._intended(path):
                dialect = self.request.theory.dialect
                cells = " and ".join(path_text(cell[1:], dialect) for cell in (first, path))
                message = f"the cells {cells} are both written as {text!r}"
                hint = "tell them apart with #tags"
                yield Diagnostic("warning", "same-tags", message, hint=hint, option=_TAGS_OPTION)
                return

    def _intended(self, path: Path) -> list[str]:
        chosen = ((atom, self.tagging.chosen(atom)) for atom in self.tagging.units(path[1:]))
        return [tag for atom, tags in chosen for tag in ([atom] if tags is None else tags)]


def listed_atoms(atoms: Sequence[str]) -> str:
    return f"the {plural('atom', len(atoms))} {some_of(list(map(repr, atoms)), _MOST_ATOMS)}"
