"""Reading a text file, whichever editor or spreadsheet saved it."""

import codecs
import locale
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from ._errors import RadarDaqError

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def read_text(path: Path, limit_bytes: int) -> str:
    """The file's text, with plain line ends and no byte-order mark."""
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > limit_bytes
            data = b"" if too_large else file.read(limit_bytes + 1)
    except OSError as error:
        raise RadarDaqError(f"Cannot read {path}: {error.strerror}.") from error
    if too_large or len(data) > limit_bytes:
        raise RadarDaqError(f"{path} is larger than the limit of {limit_bytes / 1e6:.3g} MB.")
    text = _decode(data)
    if text is None or "\0" in text:
        raise RadarDaqError(f"{path} is not a text file, or is damaged.")
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\N{BYTE ORDER MARK}").removesuffix("\x1a")


def seems_garbled(text: str) -> bool:
    """Whether this looks like Cyrillic, Greek or an Asian script read as Windows-1252."""
    return bool(re.search("[\xa1-\xff]{4}", text))


def _decode(data: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)]
    if b"\0" in data[:64]:
        big_endian = data[:64:2].count(0) > data[1:64:2].count(0)
        encodings.append("utf-16-be" if big_endian else "utf-16-le")
    # Digits and keys are the same in every legacy code page; only free text can differ.
    for encoding in encodings[:1] or ["utf-8", locale.getencoding()]:
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    # Read only the invalid bytes as Windows-1252: an old editor may have mixed the two encodings.
    return None if encodings else data.decode("utf-8", "surrogateescape").translate(_WESTERN)
