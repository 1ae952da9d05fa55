"""A table of numbers in text, however an instrument or a spreadsheet wrote it."""

import csv
import re
import unicodedata
from array import array
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import RadarDaqError
from .._text import read_text

MOST_CSV_BYTES = 100_000_000
_DELIMITERS = ("\t", ";", ",", "|", " ")
_SNIFFED_ROWS = 500
_COMMENTS = ("#", "!", "%")
_GROUPING = str.maketrans("", "", " '\N{RIGHT SINGLE QUOTATION MARK}")
_REAL = r"(?:\d[\d.,' \N{RIGHT SINGLE QUOTATION MARK}]*|[.,]\d+)(?:e[-+]?\d+)?"
_NUMBER = re.compile(rf"\(?[-+]?(?:{_REAL}(?: ?[-+] ?{_REAL})?[ij]?|nan|inf)\)?", re.IGNORECASE)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{other}]\d*)?")
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True, eq=False)
class Table:
    headings: list[list[str]]  # the rows above the numbers, the nearest first
    values: NDArray[Any]  # [row, column]


def read_table(path: Path) -> Table:
    text = unicodedata.normalize("NFKC", read_text(path, MOST_CSV_BYTES))
    lines = text.replace("\N{MINUS SIGN}", "-").split("\n")
    try:
        delimiter = max(_DELIMITERS, key=lambda each: _fit(lines, each))
        headings = []
        for first, cells in _rows(lines, delimiter):  # noqa: B007
            if _is_data(cells):
                break
            headings.append(cells)
        else:
            raise RadarDaqError(f"{path} holds no table of numbers with two columns or more.")
        used = [column for column, cell in enumerate(cells) if cell]
        values = _values(path, lines, delimiter, first, used)
    except csv.Error as error:
        raise RadarDaqError(f"{path} is damaged, or is not a table: {error}.") from error
    named = [row for row in reversed(headings) if sum(map(bool, row)) > 1]
    for row in named[:1]:
        if lacking := [cell for at, cell in enumerate(row) if cell and at not in used]:
            raise RadarDaqError(f"{path}, line {first}: there is no value under {lacking[0]}.")
    padded = [row + [""] * (used[-1] + 1 - len(row)) for row in named]
    return Table([[row[column] for column in used] for row in padded], values)


def _rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, with their line numbers."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        if any(cells := [cell.strip() for cell in row]):
            if delimiter == " " and cells[0] in _COMMENTS:
                cells[:2] = ["".join(cells[:2])]
            yield reader.line_num, cells


def _is_data(cells: list[str]) -> bool:
    """Mostly numbers, so that a slip in the first row does not make it a heading."""
    filled = [cell for cell in cells if cell]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in filled)
    return numbers >= 2 and 2 * numbers > len(filled) and not filled[0].startswith(_COMMENTS)


def _fit(lines: list[str], delimiter: str) -> int:
    """How many of the first rows a delimiter cuts into nothing but numbers."""
    with suppress(csv.Error):
        rows = (cells for _, cells in islice(_rows(lines, delimiter), _SNIFFED_ROWS))
        return sum(_is_data(row) and all(map(_NUMBER.fullmatch, filter(None, row))) for row in rows)
    return 0


def _values(
    path: Path, lines: list[str], delimiter: str, first: int, used: list[int]
) -> NDArray[Any]:
    def body() -> Iterator[tuple[int, list[str]]]:
        for line, cells in _rows(lines, delimiter):
            if line >= first and not cells[0].startswith(_COMMENTS) and cells[0].upper() != "END":
                yield line, cells

    marks = {_decimal_mark(cell) for _, row in islice(body(), _SNIFFED_ROWS) for cell in row} - {""}
    mark = marks.pop() if len(marks) == 1 else "." if delimiter == "," and not marks else ""
    parts = array("d")
    for line, cells in body():
        if [column for column, cell in enumerate(cells) if cell] != used:
            raise RadarDaqError(
                f"{path}, line {line}: {sum(map(bool, cells))} values do not line up with the "
                f"{len(used)} of line {first}. Fill in or remove that row."
            )
        for column in used:
            try:
                value = _number(cells[column], mark)
            except ValueError as error:
                raise RadarDaqError(
                    f'{path}, line {line}, column {column + 1}: "{cells[column][:40]}" {error}.'
                ) from None
            parts.extend((value.real, value.imag))
    values = np.frombuffer(parts, complex).reshape(-1, len(used))
    return values if values.imag.any() else values.real


def _decimal_mark(cell: str) -> str:
    """The mark that can only be the decimal one in this number, if there is any."""
    marks = re.findall("[.,]", cell)
    if not marks or not _NUMBER.fullmatch(cell):
        return ""
    if not _GROUPED[marks[-1]].fullmatch(cell):
        return marks[-1]
    return "" if len(marks) == 1 else ".,".replace(marks[-1], "")


def _number(cell: str, usual_mark: str) -> complex:
    if not _NUMBER.fullmatch(cell):
        raise ValueError("is not a number; write it as 1.5 or 1.5e-3, with any unit in the heading")
    if cell.isdigit() or (usual_mark == "." and "," not in cell):
        with suppress(ValueError):
            return _finite(float(cell))
    mark = _decimal_mark(cell) or usual_mark
    if not mark and re.search("[.,]", cell):
        raise ValueError("is ambiguous; write it with no thousands separator, or with an exponent")
    grouping = "." if mark == "," else ","
    grouped = re.fullmatch(r"\D?\d{1,3}(?:[^\d.,]\d{3})+(?:[.,]\d*)?", cell)
    if _GROUPED[grouping].fullmatch(cell):
        cell = cell.replace(grouping, "")
    elif grouped or cell.endswith(("i", "j", ")")):
        cell = cell.translate(_GROUPING)
    try:
        value = complex(re.sub(r"i(?=\)?$)", "j", cell.replace(mark or ".", ".")))
    except ValueError:
        raise ValueError("is not a number") from None
    return _finite(value)


def _finite(value: complex) -> complex:
    if not abs(value.real) + abs(value.imag) < float("inf"):
        raise ValueError("is NaN or infinite; set a missing sample to zero")
    return value
