"""grammar/katr.ebnf is complete in itself, and has the directives that the parser has."""

import re

from katr.bundled import FOLDER
from katr.syntax.directives import DIRECTIVES

TEXT = (FOLDER / "katr.ebnf").read_text("utf-8")
TOKENS = re.findall(r"""(?s)/\*.*?\*/|'[^']*'|"[^"]*"|\[[^]]*]|\w+(?: *::=)?""", TEXT)


def test_the_symbols_used_are_those_defined():
    defined = [token.rstrip(" :=") for token in TOKENS if token.endswith("::=")]
    used = {token for token in TOKENS if token.isalpha()}
    assert sorted(defined) == sorted(used | {"theory", "Gap"})


def test_the_directives_are_those_of_the_parser():
    written = {token[2:-1] for token in TOKENS if re.fullmatch(r"'#\w+'", token)}
    refused = {"exec", "native"}  # known only so that the error can say why
    assert written == {*DIRECTIVES, "if", "then", "elsif", "else", "endif"} - refused
