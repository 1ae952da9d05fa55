"""Reading a text file, whichever editor or spreadsheet saved it."""

import codecs
from pathlib import Path

from ._errors import RadarDaqError

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\N{BYTE ORDER MARK}").removesuffix("\x1a")


def _decode(data: bytes) -> str | None:
    marked = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)]
    if marked:
        candidates = marked[:1]
    elif b"\0" in data[:64]:
        candidates = ["utf-16-be" if data[:64:2].count(0) > data[1:64:2].count(0) else "utf-16-le"]
    else:
        # Digits and keys are the same in every legacy code page; only free text can differ.
        candidates = ["utf-8", "cp1252", "latin-1"]
    for encoding in candidates:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None
