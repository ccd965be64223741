"""Zip files, which workbooks and packages are, opened within the limit on size."""

import io
from zipfile import ZipFile

from katr.errors import input_error, raising_of
from katr.limits import Limits


def open_archive(name: str, data: bytes, limits: Limits) -> ZipFile:
    archive = ZipFile(io.BytesIO(data))
    check_size(sum(member.file_size for member in archive.infolist()), "the file", name, limits)
    return archive


def check_size(size: int, what: str, name: str, limits: Limits) -> None:
    if size > limits.source_size:
        message = f"{what} unpacks to more than {limits.source_size:,} bytes"
        raise input_error("too-large", message, name, option=raising_of("source_size"))
