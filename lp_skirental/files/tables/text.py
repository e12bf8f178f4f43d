"""From a file to text: the one place that knows about encodings."""

import codecs
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path

from ...core.atomic import PathLike
from ...core.errors import InputError, LimitError

MOST_BYTES = 400_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
    "lzma": re.compile(rb"\xfd7zXZ\x00"),
}
"""By the module that unpacks it, how a packed file begins."""
_LEGACY = ("cp1252", "cp1253", "mac_roman")  # Western, Greek, and one that takes any byte


@dataclass(frozen=True)
class Source:
    """A file, or "-" for standard input, and how the user says to read it."""

    path: PathLike
    encoding: str | None = None
    sheet: str | int | None = None

    def __str__(self) -> str:
        return "standard input" if self.path == "-" else os.fspath(self.path)

    @property
    def suffix(self) -> str:
        return Path(re.sub(r"\.(gz|bz2|xz)$", "", os.fspath(self.path).lower())).suffix

    @cached_property
    def content(self) -> bytes:
        try:
            if self.path == "-":
                content = sys.stdin.buffer.read(MOST_BYTES + 1)
            elif os.stat(self.path).st_size > MOST_BYTES:
                content = None
            else:
                has_size = os.stat(self.path).st_size > 0  # a pipe has none
                with Path(self.path).open("rb") as stream:
                    content = stream.read(-1 if has_size else MOST_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read {self}: {error.strerror}") from None
        if content and len(content) <= MOST_BYTES:
            content = self._unpacked(content)
        if content is None or len(content) > MOST_BYTES:
            raise LimitError(f"{self} is past the limit of 400 MB, counted unpacked; split it")
        return content

    def _unpacked(self, content: bytes) -> bytes:
        for module, start in _PACKED.items():
            if start.match(content):
                try:
                    with import_module(module).open(io.BytesIO(content)) as stream:
                        return bytes(stream.read(MOST_BYTES + 1))
                except Exception as error:  # each module has errors of its own, and may be missing
                    raise InputError(f"cannot unpack {self}: {error}") from None
        return content

    def readings(self) -> Iterator[tuple[str, str | None]]:
        """The text, with None; or, if the bytes do not say, each candidate with its code page."""
        content = self.content
        encoding = self.encoding or _marked(content)
        if encoding:
            try:
                yield _tidy(content.decode(encoding)), None
            except (LookupError, UnicodeError) as error:
                raise InputError(f"it cannot be read as {encoding}: {error}") from None
            return
        try:
            text = content.decode("utf-8")
        except UnicodeDecodeError:
            for page in _LEGACY:
                text = content.decode(page, errors="replace")
                if "\ufffd" not in text:
                    yield _tidy(text), page
        else:
            yield _tidy(text), None


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put a file's name, or a line's number, before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even = content[:400:2].count(0)
    odd = content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 4:  # mostly ASCII in UTF-16, without a mark
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _tidy(text: str) -> str:
    """Drop the byte-order mark, and DOS's end-of-file byte."""
    return text.lstrip("\ufeff").rstrip("\x1a\0")
