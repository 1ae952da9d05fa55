"""Quantities: numbers in SI units, or text with a unit such as "9.66 GHz" or "20 µs"."""

import math
import re
import unicodedata
from decimal import Decimal
from typing import Any

_PREFIXES = {"T": 12, "G": 9, "M": 6, "k": 3, "": 0, "c": -2, "m": -3, "u": -6, "n": -9, "p": -12}
_ANY_CASE = {"t": 12, "g": 9, "k": 3, "": 0, "c": -2, "u": -6, "n": -9, "p": -12}
_DEGREE = math.pi / 180

# For each unit: the spellings that take a prefix, and those that stand alone with their factor.
_SPELLINGS: dict[str, tuple[tuple[str, ...], dict[str, float]]] = {
    "Hz": (("hz", "s/s", "sa/s", "sps"), {}),
    "s": (("s", "sec"), {"min": 60, "h": 3600}),
    "m": (("m",), {"ft": 0.3048}),
    "V": (("v", "vpp"), {}),
    "m/s": (("m/s",), {"km/h": 1 / 3.6, "kn": 1852 / 3600, "kt": 1852 / 3600, "mph": 0.44704}),
    "m/s2": (("m/s2", "m/s^2"), {}),
    "rad": (("rad",), {"deg": _DEGREE, "°": _DEGREE}),
    "rad/s": (("rad/s",), {"deg/s": _DEGREE, "°/s": _DEGREE}),
    "rad/s2": (("rad/s2", "rad/s^2"), {"deg/s2": _DEGREE, "deg/s^2": _DEGREE}),
    "deg": ((), {"deg": 1, "°": 1, "rad": 1 / _DEGREE}),
    "dB": ((), {"db": 1}),
    "dBm": ((), {"dbm": 1}),
    "dBsm": ((), {"dbsm": 1}),
}
UNITS = tuple(_SPELLINGS)
_QUANTITY = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+))(e[-+]?\d{1,3})?\s*(\D.*)?", re.IGNORECASE)


def parse_quantity(value: Any, unit: str) -> float:
    """The value in `unit`. Raises ValueError where it is no such quantity, or is ambiguous."""
    if isinstance(value, str):
        value = _parse_text(value, unit)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise ValueError(f'give a finite number in {unit}, or text such as "2.5 {unit}"')
    return float(value)


def format_quantity(value: float, unit: str, digits: int = 4) -> str:
    """Text with the prefix that suits the value: 2e-05, "s" gives "20 us"."""
    value = float(f"{value:.{digits}g}")
    power = min(max(3 * math.floor(math.log10(abs(value)) / 3), -12), 12) if value else 0
    prefix = next(name for name, exponent in _PREFIXES.items() if exponent == power)
    return f"{value / 10**power:.{digits}g} {prefix}{unit}"


def _parse_text(text: str, unit: str) -> float | None:
    plain = unicodedata.normalize("NFKC", text).strip()
    plain = plain.replace("\N{GREEK SMALL LETTER MU}", "u").replace("\N{MINUS SIGN}", "-")
    if not (match := _QUANTITY.fullmatch(plain)):
        return None
    number = Decimal(_decimal_point(match[1]) + (match[2] or ""))
    written = (match[3] or "").replace(" ", "")
    prefixed, alone = _SPELLINGS[unit]
    if not written:
        return float(number)
    if written.lower() in alone:
        return float(number) * alone[written.lower()]
    for spelling in prefixed:
        prefix, name = written[: -len(spelling)], written[-len(spelling) :]
        if name.lower() == spelling and prefix.lower() in (*_ANY_CASE, "m"):
            return float(number.scaleb(_exponent(prefix, name, unit)))
    raise ValueError(f'"{written}" is not a unit of this quantity; give it in {unit}')


def _exponent(prefix: str, name: str, unit: str) -> int:
    """A prefix's power of ten. Case is ignored, except between milli and mega."""
    if prefix.lower() != "m":
        return _ANY_CASE[prefix.lower()]
    if unit == "Hz" and (prefix == "M" or name == "Hz"):
        return _PREFIXES[prefix]
    if unit != "Hz" and prefix == "m":
        return -3
    raise ValueError(
        f'"{prefix}{name}" could be milli or mega; write "m{unit}"'
        + (' or "MHz"' if unit == "Hz" else ", or a plain number")
    )


def _decimal_point(digits: str) -> str:
    if digits.count(",") + digits.count(".") > 1 or re.fullmatch(
        r"[-+]?[1-9]\d{0,2},\d{3}", digits
    ):
        raise ValueError(
            f'"{digits}" is ambiguous; write it with a decimal point and no thousands separator'
        )
    return digits.replace(",", ".")
