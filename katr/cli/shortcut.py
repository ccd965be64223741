"""Answers a plain `katr query` on a .katrc file without click, which would double its time.

Only a whole success is handled here. All else, and so every message, is left to the real command.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

import katr
from katr.errors import KatrError


def queries_in(words: Sequence[str]) -> Sequence[str]:
    """Arguments are either whole queries, or the node and atoms of one."""
    return words if "<" in words[0] or " " in words[0].strip() else [" ".join(words)]


def answer_at_once(arguments: list[str]) -> bool:
    """Print the answers and return True, or do nothing and return False."""
    words, as_tsv = list(arguments), False
    for place, word in enumerate(words):
        if word in ("-f", "--format") and words[place + 1 : place + 2] == ["tsv"]:
            del words[place : place + 2]
            as_tsv = True
            break
    if len(words) < 2 or any(word.startswith("-") or "\n" in word for word in words):
        return False
    if not words[0].endswith(".katrc") or not os.path.isfile(words[0]):
        return False
    queries = queries_in(words[1:])
    try:
        theory = katr.load(words[0])
        if as_tsv:
            text = theory.query_tsv("\n".join(queries).encode() + b"\n")
        else:
            from katr.formats.records import theorem_formatter

            text = "".join(map(theorem_formatter(theory), map(theory.query, queries))).encode()
        sys.stdout.buffer.write(text)
        sys.stdout.buffer.flush()
    except (KatrError, OSError, MemoryError, UnicodeError):
        return False
    return True
