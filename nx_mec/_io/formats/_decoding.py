"""From the bytes of a file, however it was saved, to text."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import unicodedata
import zlib
from pathlib import Path
from typing import IO, Any, TypeAlias, cast

from ..._support._warnings import EncodingGuessWarning, warn
from ...core._base._validation import natural
from ._text import ParseError, error_at

# UTF-32 first: its little-endian BOM starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CHUNK = 1 << 20

File: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes]"

MAX_BYTES = 64 * 2**20


def _read_at_most(stream: Any, max_bytes: int) -> bytes | str:
    chunks = []
    size = 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if size > max_bytes:
            raise ParseError(
                f"The file, once unpacked, is over the limit max_bytes={max_bytes:,}."
            )
    content: bytes | str = chunk.join(chunks)
    return content


def _unpacked(content: bytes, max_bytes: int) -> bytes:
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as unpacked:
            return cast(bytes, _read_at_most(unpacked, max_bytes))
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise ParseError(f"The gzip archive is damaged: {error}.") from None


def _encoding_by_bom(content: bytes) -> str | None:
    for bom, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(bom):
            return encoding
    # Without a BOM, UTF-16 shows in the zero bytes of its spaces and line ends.
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if even or odd:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode(content: bytes, encoding: str | None) -> str:
    encoding = encoding or _encoding_by_bom(content)
    guessed = None
    if encoding is None:
        try:
            return content.decode("utf-8")
        except UnicodeDecodeError as error:
            encoding = "cp1252"
            guessed = content.count(b"\n", 0, error.start) + 1
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        problem = f"the text is not valid {encoding}. Name its encoding with encoding=."
        raise error_at(line, problem) from None
    if guessed:
        warn(
            f"Line {guessed} is not UTF-8, so the file was read as Windows-1252. If "
            "the names look wrong, name its code page with encoding=.",
            EncodingGuessWarning,
        )
    return text


def read_text(file: File, encoding: str | None, max_bytes: int) -> str:
    max_bytes = natural(max_bytes, "max_bytes")
    if hasattr(file, "read"):
        content = _read_at_most(file, max_bytes)
    else:
        with Path(file).open("rb") as stream:
            content = _read_at_most(stream, max_bytes)
    text = (
        content
        if isinstance(content, str)
        else _decode(_unpacked(content, max_bytes), encoding)
    )
    if not text.strip():
        raise ParseError("The file is empty.")
    return text


def normalize(text: str) -> str:
    """One kind of line end and of accent, without the characters that editors add."""
    # DOS programs end a file with Ctrl-Z.
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))
    if text.startswith("```"):
        # Copied from Markdown. The lines stay, so that errors count them.
        text = re.sub(r"(?m)^```\w*$", "", text)
    return unicodedata.normalize("NFC", text)
