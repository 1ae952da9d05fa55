"""A table of numbers in text, however an instrument or a spreadsheet wrote it."""

import csv
import re
import unicodedata
from array import array
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile, zip_longest
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base import RadarDaqError, read_text

_Rows: TypeAlias = Iterator[tuple[int, list[str]]]

MAX_CSV_BYTES = 100_000_000
_DELIMITERS = ("\t", ";", ",", "|", " ")
_SNIFFED_ROWS = 500
# A spreadsheet's #N/A or #DIV/0! is a bad value, not a comment.
_COMMENT = re.compile(r"[!%]|#(?!N/A$|[A-Z/0]+[!?]$)|END$|```")
_GROUPING = " '\N{RIGHT SINGLE QUOTATION MARK}"
_REAL = rf"(?:\d(?:[\d.,]|[{_GROUPING}]\d{{3}})*|[.,]\d+)(?:e[-+]?\d+)?"
_COMPLEX = rf"[-+]?{_REAL}(?: ?[-+] ?{_REAL})?[ij]"
_NUMBER = re.compile(rf"[-+]?(?:{_REAL}|nan|inf)|{_COMPLEX}|\({_COMPLEX}\)", re.IGNORECASE)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{other}]\d*)?")
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True, eq=False)
class Table:
    headings: list[list[str]]  # the rows above the numbers, the nearest first
    values: NDArray[Any]  # [row, column]
    words: dict[str, str]  # the columns of text, which are left out: a heading and its first cell


def read_table(path: Path) -> Table:
    text = unicodedata.normalize("NFKC", read_text(path, MAX_CSV_BYTES))
    lines = text.replace("\N{MINUS SIGN}", "-").split("\n")
    try:
        delimiter = max(_DELIMITERS, key=lambda each: _fit(lines, each))
        above = list(takewhile(lambda row: not _is_data(row[1]), _rows(lines, delimiter)))

        def body() -> _Rows:
            rows = islice(_rows(lines, delimiter), len(above), None)
            return (row for row in rows if not _COMMENT.match(row[1][0]))

        if not (sniffed := [cells for _, cells in islice(body(), _SNIFFED_ROWS)]):
            raise RadarDaqError(
                f"{path} holds no table of numbers with two columns or more. Write each as 1.5 or "
                "-1.5e-3, with any unit in the heading."
            )
        columns = list(zip_longest(*sniffed, fillvalue=""))
        used = [at for at, cells in enumerate(columns) if any(map(_NUMBER.fullmatch, cells))]
        marks = {_decimal_mark(cell) for row in sniffed for cell in row} - {""}
        mark = marks.pop() if len(marks) == 1 else "." if delimiter == "," and not marks else ""
        values = _values(path, body(), used, mark)
    except csv.Error as error:
        raise RadarDaqError(f"{path} is damaged, or is not a table: {error}.") from error
    named = [row + [""] * len(columns) for _, row in above[::-1] if sum(map(bool, row)) > 1]
    cells = zip_longest(named[0] if named else (), sniffed[0], fillvalue="")
    words = {heading: cell for at, (heading, cell) in enumerate(cells) if at not in used}
    return Table([[row[at] for at in used] for row in named], values, words)


def _rows(lines: list[str], delimiter: str) -> _Rows:
    """The rows that are not empty, with their line numbers."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        if any(cells := [cell.strip() for cell in row]):
            if delimiter == " " and cells[0] in ("#", "!", "%"):
                cells[:2] = ["".join(cells[:2])]
            yield reader.line_num, cells


def _is_data(cells: list[str]) -> bool:
    """Whether a row is mostly numbers. One typo in the first row must not make it a heading."""
    filled = [cell for cell in cells if cell]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in filled)
    return numbers >= 2 and 2 * numbers >= len(filled) and not _COMMENT.match(filled[0])


def _fit(lines: list[str], delimiter: str) -> float:
    """A score for a delimiter: how much of the first rows it splits into numbers."""
    with suppress(csv.Error):
        rows = [cells for _, cells in islice(_rows(lines, delimiter), _SNIFFED_ROWS)]
        filled = [list(filter(None, row)) for row in rows if _is_data(row)]
        return sum(sum(bool(_NUMBER.fullmatch(cell)) for cell in row) / len(row) for row in filled)
    return 0


def _values(path: Path, rows: _Rows, used: list[int], mark: str) -> NDArray[Any]:
    parts = array("d")
    for line, cells in rows:
        if any(map(_NUMBER.fullmatch, cells[used[-1] + 1 :])):
            raise RadarDaqError(f"{path}, line {line}: there are more values than in other rows.")
        for column in used:
            cell = cells[column] if column < len(cells) else ""
            try:
                value = _parse_number(cell, mark)
            except ValueError as error:
                raise RadarDaqError(
                    f'{path}, line {line}, column {column + 1}: "{cell[:40]}" {error}.'
                ) from None
            parts.extend((value.real, value.imag))
    values = np.frombuffer(parts, complex).reshape(-1, len(used))
    return values if values.imag.any() else values.real


def _decimal_mark(cell: str) -> str:
    """The decimal mark of a number, or "" if it has none or it could be a thousands separator."""
    marks = re.findall("[.,]", cell)
    if not marks or not _NUMBER.fullmatch(cell):
        return ""
    if not _GROUPED[marks[-1]].fullmatch(cell):
        return marks[-1]
    return "" if len(marks) == 1 else ".,".replace(marks[-1], "")


def _parse_number(cell: str, usual_mark: str) -> complex:
    if not cell:
        raise ValueError("is empty; fill it in, or remove that pulse")
    if not _NUMBER.fullmatch(cell):
        raise ValueError(
            "is not a number; write it as 1.5 or -1.5e-3, with any unit in the heading"
        )
    if cell.isdigit() or (usual_mark == "." and "," not in cell):
        with suppress(ValueError):
            return _require_finite(float(cell))
    mark = _decimal_mark(cell) or usual_mark
    if not mark and re.search("[.,]", cell):
        raise ValueError("is ambiguous; write it with no thousands separator, or with an exponent")
    grouping = "." if mark == "," else ","
    cell = re.sub(f"[{_GROUPING}]", "", cell)
    if _GROUPED[grouping].fullmatch(cell):
        cell = cell.replace(grouping, "")
    try:
        value = complex(re.sub(r"i(?=\)?$)", "j", cell.replace(mark or ".", ".")))
    except ValueError:
        raise ValueError("is not a number") from None
    return _require_finite(value)


def _require_finite(value: complex) -> complex:
    if not abs(value.real) + abs(value.imag) < float("inf"):
        raise ValueError("is NaN or infinite; set a missing sample to zero")
    return value
