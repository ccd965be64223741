"""Which of the lexemes with one lemma a group of rows is about."""

from __future__ import annotations

from typing import NamedTuple

from katr.testing.answers import Answer, forms_of, will_do
from katr.testing.entries import Entry


class Row(NamedTuple):
    """An entry, the answers of each lexeme that shows its cell, and all forms listed for that.

    If it `is_partial`, its tags leave out features of the cells.
    """

    entry: Entry
    answers: dict[str, list[Answer]]
    listed: list[str]
    is_partial: bool

    def forms(self, node: str) -> tuple[str, ...]:
        return forms_of(self.answers.get(node, ()))

    def is_given_by(self, node: str) -> bool:
        return node in self.answers and will_do(self.entry, self.forms(node))

    def lists_a_form_of(self, node: str) -> bool:
        return self.is_given_by(node) or not set(self.listed).isdisjoint(self.forms(node))

    def is_broken_by(self, node: str) -> bool:
        """Whether the lexeme has a form that the entry says there is not."""
        if self.entry.is_negative:
            return not will_do(self.entry, self.forms(node))
        return any(form in self.entry.refused for form in self.forms(node))


def chosen_lexemes(rows: list[Row]) -> list[str]:
    """The one that gives the most rows, and any others that the rows evidently describe too."""
    nodes = list(dict.fromkeys(node for row in rows for node in row.answers))
    if len(nodes) < 2:
        return nodes

    def merit(node: str) -> tuple[int, int]:
        given = [row for row in rows if row.is_given_by(node)]
        return len(given), sum(set(row.forms(node)) == set(row.listed) for row in given)

    nodes.sort(key=merit, reverse=True)
    if rows[0].entry.group.is_one_lexeme:
        return nodes[:1]
    chosen: list[str] = []
    for node in nodes:
        left = [row for row in rows if not any(map(row.is_given_by, chosen))]
        adds_a_row = any(row.is_given_by(node) for row in left)
        if all(
            _are_apart(rows, node, other) or (adds_a_row and _are_both_listed(rows, node, other))
            for other in chosen
        ):
            chosen.append(node)
    return chosen


def likeliest_lexemes(rows: list[Row]) -> list[str]:
    """All those that give the most of the rows that list a form."""
    listing = [row for row in rows if not row.entry.is_negative]
    given = {n: sum(each.is_given_by(n) for each in listing) for row in rows for n in row.answers}
    return [node for node, count in given.items() if count == max(given.values())]


def lexemes_for(row: Row, chosen: list[str]) -> list[str]:
    """Those that answer for one row. Where a cell has several forms, any homograph may give one."""
    nodes = [node for node in chosen if node in row.answers]
    if row.entry.group.is_one_lexeme:
        return nodes
    if len(row.answers) > len(nodes) and len(set(row.listed)) > 1 and not row.entry.is_negative:
        given = {form for node in nodes for form in row.forms(node)}
        for node in row.answers:
            forms = row.forms(node)
            if set(row.entry.accepted(forms)).intersection(forms) - given:
                nodes.append(node)
                given.update(forms)
    return nodes


def _are_apart(rows: list[Row], one: str, other: str) -> bool:
    """Whether they have no cell in common, as a noun and a verb."""
    return not any(one in row.answers and other in row.answers for row in rows)


def _are_both_listed(rows: list[Row], one: str, other: str) -> bool:
    """Whether there is a row for each of them wherever both have a form."""
    shared = [row for row in rows if row.forms(one) and row.forms(other)]
    return bool(shared) and all(
        len(row.listed) > 1 and row.lists_a_form_of(one) and row.lists_a_form_of(other)
        for row in shared
    )
