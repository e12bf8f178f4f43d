"""From bytes to text: the one place that knows about encodings."""

import codecs
import os
from collections.abc import Iterator
from pathlib import Path

from ..atomic import PathLike
from ..errors import InputError, LimitError

_MOST_BYTES = 400_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ("cp1252", "cp1253", "mac_roman")  # Western, Greek, and one that takes any byte


def read_bytes(path: PathLike) -> bytes:
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    if len(content) > _MOST_BYTES:
        raise LimitError(f"{os.fspath(path)} is past the limit of 400 MB; split it")
    return content


def readings(content: bytes, encoding: str | None = None) -> Iterator[tuple[str, str | None]]:
    """The text, with None; or, if the bytes do not say, each candidate with its code page."""
    if encoding := encoding or _marked(content):
        try:
            yield _tidy(content.decode(encoding)), None
        except (LookupError, UnicodeError) as error:
            raise InputError(f"it cannot be read as {encoding}: {error}") from None
        return
    try:
        text = content.decode("utf-8")
    except UnicodeDecodeError:
        for page in _LEGACY:
            if "\ufffd" not in (text := content.decode(page, errors="replace")):
                yield _tidy(text), page
    else:
        yield _tidy(text), None


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 4:  # mostly ASCII in UTF-16, without a mark
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _tidy(text: str) -> str:
    """Drop byte-order marks and DOS's end-of-file byte, and settle on one line ending."""
    return text.replace("\ufeff", "").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
