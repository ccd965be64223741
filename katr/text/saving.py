"""Writing edited text back as its file had it."""

from collections import defaultdict

from katr.text.characters import normalise


def in_style_of(old: str, text: str) -> str:
    """`text` with the byte-order mark and line ends of `old`, and its unedited lines as they were.

    Edited text is in NFC, which orders Hebrew points otherwise than most files do.
    """
    mark = "\ufeff" if old.startswith("\ufeff") else ""
    pairs = old.count("\r\n")
    ends = {"\n": old.count("\n") - pairs, "\r\n": pairs, "\r": old.count("\r") - pairs}
    usual_end = max(ends, key=ends.__getitem__)
    spellings = defaultdict(list)
    for line in reversed(_lines(old.removeprefix(mark))):
        spellings[normalise(line)].append(line)
    return mark + "".join(
        spellings[line].pop() if spellings[line] else line.replace("\n", usual_end)
        for line in _lines(text)
    )


def _lines(text: str) -> list[str]:
    # As bytes, since `str.splitlines` also splits at form feeds and the like.
    return [line.decode() for line in text.encode().splitlines(keepends=True)]
