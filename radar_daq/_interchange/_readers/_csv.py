"""What the columns of a table mean, and how its rows make pulses."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base import RadarDaqError
from ..._config import parse_quantity
from ._options import ImportOptions
from ._source import SourceFile
from ._table import Table, read_table
from ._variables import from_variables, in_hertz, in_radians

# The first role with a word in the heading wins, so that "phase angle" is a phase.
_WORDS = {
    "real": ("real", "re", "i", "inphase"),
    "imaginary": ("imaginary", "imag", "im", "q", "quadrature"),
    "phase": ("phase", "arg"),
    "magnitude": ("magnitude", "mag", "amplitude", "amp", "abs", "db", "dbm", "dbsm"),
    "frequency": ("frequency", "frequencies", "freq", "f"),
    "time": ("time", "t"),
    "angle": ("angle", "azimuth", "az", "aspect", "theta"),
    "pulse": ("pulse", "sweep", "ramp"),
}
_UNITS = {"deg": "deg", "degree": "deg", "degrees": "deg", "°": "deg", "db": "dB", "dbm": "dB"}
_UNITS |= {"rad": "rad", "radian": "rad", "radians": "rad", "dbsm": "dB"}
_UNITS |= {"s": "s", "sec": "s", "seconds": "s", "ms": "ms", "us": "us", "μs": "us", "ns": "ns"}
_TOKEN = re.compile(r"s\d\d|\d+|[^\W\d_]+|°", re.IGNORECASE)
_RESPELLINGS = {
    r"(?<=[a-z]{2})(?=[A-Z])": " ",  # realPart
    r"(?i)in-phase": "inphase",
    r"(?i)\bd b\b": "dB",
    r"mhz": "MHz",  # as in frequency_mhz, which cannot mean millihertz
}
_PARTNERS = {"real": "imaginary", "magnitude": "phase"}


@dataclass(frozen=True, eq=False)
class _Column:
    heading: str
    role: str | None
    unit: str | None
    label: str  # the rest of the heading, such as S21 or the number of a pulse
    values: NDArray[Any]


def read_csv(path: Path, options: ImportOptions) -> SourceFile:
    table = read_table(path)
    bare = not (table.headings or options.columns) and options.domain in ("beat", "if")
    if bare or np.iscomplexobj(table.values):
        if options.columns or any(map(_has_axis, table.headings[:1])):
            raise RadarDaqError(f"{path}: complex numbers need a table with no other columns.")
        return from_variables(path, {"table": table.values}, options)
    columns = _named_columns(path, table, options)
    samples, assumptions = _samples(path, columns, options)
    axes = _axes(path, columns, options)
    frequencies_hz = axes.pop("frequency", None)
    if samples.shape[1] == 1:
        samples, frequencies_hz, axes = _pivoted(path, samples[:, 0], frequencies_hz, axes)
    elif frequencies_hz is not None:
        samples, axes = samples.T, {}
    elif not axes:
        source = from_variables(path, {"table": samples}, replace(options, variable=None))
        return replace(source, assumptions=source.assumptions + assumptions)
    axes.pop("pulse", None)
    return SourceFile(
        path, len(samples), samples.__getitem__, frequencies_hz, axes, assumptions=assumptions
    )


def _has_axis(headings: list[str]) -> bool:
    return any(
        _column(each, np.empty(0)).role in ("frequency", "time", "angle") for each in headings
    )


def _named_columns(path: Path, table: Table, options: ImportOptions) -> list[_Column]:
    """The heading is the row above the numbers, or the two above them if one holds the units."""
    for heading, cell in table.words.items():
        if _column(heading, np.empty(0)).role and not options.columns:
            raise RadarDaqError(
                f'{path}: the column {heading} holds "{cell[:40]}", which is not a number. Write '
                "each as 1.5 or -1.5e-3, with any unit in the heading."
            )
    rows = table.headings
    choices = [rows[0]] if rows else []
    choices += [list(map(" ".join, zip(rows[1], rows[0], strict=True)))] if rows[1:] else []
    if options.columns:
        choices = [options.columns.split(",")]
    width = table.values.shape[1]
    if options.columns and len(choices[0]) != width:
        raise RadarDaqError(f"{path} has {width} columns, and --columns names {len(choices[0])}.")
    for headings in choices:
        columns = list(map(_column, headings, table.values.T))
        roles = {column.role for column in columns}
        if any({first, second} <= roles for first, second in _PARTNERS.items()):
            return columns
    found = f"the headings {', '.join(choices[0])[:200]}" if choices else "no headings"
    raise RadarDaqError(
        f"{path} has {found}, and needs real and imaginary parts, or dB and phase. Name its "
        f"{width} columns, as in --columns angle_deg,frequency_ghz,real,imag."
    )


def _column(heading: str, values: NDArray[Any]) -> _Column:
    heading_words = heading
    for written, meant in _RESPELLINGS.items():
        heading_words = re.sub(written, meant, heading_words)
    tokens = _TOKEN.findall(heading_words)
    words = [token.lower() for token in tokens]
    role = next((role for role, known in _WORDS.items() if set(known) & set(words)), None)
    units = [each if each[-2:].lower() == "hz" else _UNITS.get(each.lower()) for each in tokens]
    unit = next(filter(None, reversed(units)), None)
    if role is None and unit and unit[-2:].lower() == "hz":
        role = "frequency"
    known = {word for each in _WORDS.values() for word in each} | {"part", "linear", "v"}
    rest = [word for word, unit in zip(words, units, strict=True) if not (unit or word in known)]
    if role is None and unit in ("deg", "rad") and re.fullmatch(r"s\d\d", "".join(rest)):
        role = "phase"  # as a network analyser writes it: S21(DB),S21(DEG)
    return _Column(heading, role, unit, " ".join(rest), values)


def _samples(
    path: Path, columns: list[_Column], options: ImportOptions
) -> tuple[NDArray[Any], tuple[str, ...]]:
    """Complex samples of shape (rows, column pairs), and what was assumed to read them."""
    if options.variable:
        columns = [each for each in columns if options.variable.lower() in each.heading.lower()]
    roles = {role: [each for each in columns if each.role == role] for role in _WORDS}
    role = "real" if roles["real"] and roles["imaginary"] else "magnitude"
    firsts, seconds = roles[role], roles[_PARTNERS[role]]
    labels = [[each.label for each in part] for part in (firsts, seconds)]
    traces = {re.sub(r"\b\d+\b", "", label) for label in labels[0]}
    if len(firsts) != len(seconds) or len(traces) != 1 or (firsts[1:] and labels[0] != labels[1]):
        found = ", ".join(each.heading for each in firsts + seconds)[:200] or "no such columns"
        raise RadarDaqError(
            f"{path} has {found}. Choose one pair with --variable and a part of their headings, "
            "or name the columns with --columns."
        )
    first, second = (np.column_stack([each.values for each in part]) for part in (firsts, seconds))
    if role == "real":
        return first + 1j * second, ()
    assumptions = []
    if firsts[0].unit == "dB":
        first = 10 ** (np.minimum(first, 1000) / 20)
    elif first.min() < 0:
        raise RadarDaqError(f'{path}: {firsts[0].heading} is negative. If in dB, add "dB" to it.')
    else:
        assumptions.append(f'Took {firsts[0].heading} as linear; "dB" in a heading says otherwise.')
    unit = seconds[0].unit
    if unit not in ("deg", "rad"):
        if (most := abs(second).max()) > 360:
            raise RadarDaqError(f'{path}: add "deg" or "rad" to the heading {seconds[0].heading}.')
        unit = "deg" if most > 6.3 else "rad"
        assumptions.append(f"Took the phase to be in {unit}; a unit in its heading settles it.")
    return first * np.exp(1j * in_radians(path, second, unit)), tuple(assumptions)


def _axes(path: Path, columns: list[_Column], options: ImportOptions) -> dict[str, NDArray[Any]]:
    axes = {}
    for role in ("pulse", "time", "angle", "frequency"):
        found = [each for each in columns if each.role == role]
        if len(found) > 1:
            raise RadarDaqError(
                f"{path}: {' and '.join(each.heading for each in found)} could each be the {role}. "
                'Name the columns with --columns, with "skip" for one to leave out.'
            )
        for column in found:
            try:
                axes.update(_in_si(path, column, options))
            except ValueError as error:
                raise RadarDaqError(f"{path}, column {column.heading}: {error}.") from None
    return axes


def _in_si(path: Path, column: _Column, options: ImportOptions) -> dict[str, NDArray[Any]]:
    values, unit = column.values, column.unit
    if column.role == "frequency":
        return {"frequency": in_hertz(path, values, options.frequency_unit or unit)}
    if column.role == "angle":
        unit = options.angle_unit or (unit if unit in ("deg", "rad") else None)
        return {"angle_rad": in_radians(path, values, unit)}
    if column.role == "time":
        if unit is None:
            raise ValueError('add a unit to the heading, such as "s" or "ms"')
        return {"time_s": values * parse_quantity(f"1 {unit}", "s")}
    return {"pulse": values}


def _pivoted(
    path: Path,
    values: NDArray[Any],
    frequencies_hz: NDArray[Any] | None,
    axes: dict[str, NDArray[Any]],
) -> tuple[NDArray[Any], NDArray[Any] | None, dict[str, NDArray[Any]]]:
    """From one row a sample to [pulse, frequency]. The first of `axes` tells the pulses apart."""
    name = next((name for name, key in axes.items() if np.ptp(key)), None)
    if name:
        pulse = _ranks(axes[name], circular=name == "angle_rad")
    elif frequencies_hz is None:
        pulse = np.zeros(len(values), int)
    else:
        pulse = np.cumsum(frequencies_hz == frequencies_hz[0]) - 1
    sizes = np.bincount(pulse)
    sample = np.arange(len(values)) if frequencies_hz is None else _ranks(frequencies_hz)
    order = np.lexsort((sample, pulse))
    count = sizes.max() if frequencies_hz is None else sample.max() + 1
    if (sizes != count).any() or (
        frequencies_hz is not None and (sample[order].reshape(-1, count) != range(count)).any()
    ):
        odd = int(np.argmax(sizes != np.median(sizes)))
        raise RadarDaqError(
            f"{path}: each of the {len(sizes)} pulses needs one row for each of {count} samples, "
            f"but rows are missing or repeated: pulse {odd} has {sizes[odd]}."
        )
    order = order.reshape(-1, count)
    return (
        values[order],
        None if frequencies_hz is None else frequencies_hz[order[0]],
        {name: key[order[:, 0]] for name, key in axes.items()},
    )


def _ranks(values: NDArray[Any], *, circular: bool = False) -> NDArray[np.intp]:
    """Each value's rank among the distinct ones. Angles that only wrap keep the table's order."""
    distinct, first, ranks = np.unique(values, return_index=True, return_inverse=True)
    steps = np.diff(np.unwrap(distinct[np.argsort(first)]))
    if circular and ((steps > 0).all() or (steps < 0).all()):
        return np.argsort(np.argsort(first))[ranks]
    return ranks
