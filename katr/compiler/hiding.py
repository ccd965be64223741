"""Which nodes are not lexemes."""

from __future__ import annotations

from katr.compiler.names import Names
from katr.compiler.reading import Reading


def hidden_nodes(reading: Reading, names: Names, internal: set[str]) -> set[str]:
    """Those that #hide names and, unless it is there alone, the `internal` ones."""
    directives = list(reading.directives("hide"))
    hidden = set()
    for document, directive in directives:
        for name in directive.names:
            if name not in hidden:
                hidden.add(name)
                names.check_hidden(name, (document, directive.offset))
    if any(reading.directives("hideInternal")) or (reading.dialect == "katr" and not directives):
        return hidden | internal
    return hidden
