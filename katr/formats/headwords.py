"""What stands over a lexeme's tables: its lemma, its node's name and its gloss."""

from katr.runtime.lexemes import Headword
from katr.text.display import for_column


def heading_of(headword: Headword) -> str:
    """A lexeme's heading. It has the node's name, which queries use, unless that would repeat."""
    node, lemma, gloss = headword
    rest = []
    if lemma and node.casefold() not in (lemma.casefold(), gloss.casefold()):
        rest.append(f"({node})")
    if gloss:
        rest.append(f"‘{gloss}’")
    # A right-to-left lemma would turn the whole line.
    return " ".join([for_column(lemma or node), *rest]) if rest else lemma or node
