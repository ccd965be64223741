"""The fixed parts of documents, which are kept in files of their own."""

from pkgutil import get_data


def asset(name: str) -> str:
    return (get_data("katr.formats", name) or b"").decode()
