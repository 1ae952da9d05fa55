"""SCPI parameter types: how each is parsed from a command and formatted in a reply."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

from ._syntax import Argument, ScpiError

T = TypeVar("T")

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)\s*([A-Z]*)")
_PREFIXES = {"G": 1e9, "MA": 1e6, "K": 1e3, "": 1.0, "M": 1e-3, "U": 1e-6, "N": 1e-9, "P": 1e-12}


def spellings(mnemonic: str) -> tuple[str, str]:
    """The short and the long form: FREQ and FREQUENCY for FREQuency."""
    return re.sub("[a-z]", "", mnemonic), mnemonic.upper()


def bare_word(argument: Argument) -> str:
    """An argument in capitals. A quoted string or a binary block is a data type error."""
    if isinstance(argument, bytes) or argument[0] in "\"'":
        raise ScpiError(-104)
    return argument.upper()


class Kind(ABC, Generic[T]):
    @abstractmethod
    def parse(self, argument: Argument) -> T: ...

    def format(self, value: T) -> str:
        return str(value)


class OutOfRange(ScpiError):
    def __init__(self, nearest: float) -> None:
        super().__init__(-222)
        self.nearest = nearest


@dataclass(frozen=True)
class Real(Kind[float]):
    low: float
    high: float
    unit: str = ""

    def parse(self, argument: Argument) -> float:
        text = bare_word(argument)
        if text in spellings("MINimum"):
            return self.low
        if text in spellings("MAXimum"):
            return self.high
        if not (number := _NUMBER.fullmatch(text)):
            raise ScpiError(-104)
        value = float(number[1]) * self._scale(number[2])
        if not self.low <= value <= self.high:
            raise OutOfRange(min(max(value, self.low), self.high))
        return value

    def format(self, value: float) -> str:
        return f"{value:+.13E}"

    def _scale(self, suffix: str) -> float:
        if not suffix:
            return 1.0
        prefix = suffix.removesuffix(self.unit)
        if prefix == suffix or prefix not in _PREFIXES:
            raise ScpiError(-131)
        return 1e6 if suffix == "MHZ" else _PREFIXES[prefix]  # M is milli, except in MHZ


@dataclass(frozen=True)
class Integer(Kind[int]):
    low: int
    high: int

    def parse(self, argument: Argument) -> int:
        return round(Real(self.low, self.high).parse(argument))


class Boolean(Kind[bool]):
    def parse(self, argument: Argument) -> bool:
        if _NUMBER.fullmatch(bare_word(argument)):
            return bool(Integer(-(2**31), 2**31).parse(argument))
        return Choice("ON", "OFF").parse(argument) == "ON"

    def format(self, value: bool) -> str:
        return str(int(value))


class Choice(Kind[str]):
    """One of a set of mnemonics. Either form is accepted, and the short form is stored."""

    def __init__(self, *mnemonics: str) -> None:
        self._short = {form: spellings(each)[0] for each in mnemonics for form in spellings(each)}

    def parse(self, argument: Argument) -> str:
        if (text := bare_word(argument)) not in self._short:
            raise ScpiError(-224)
        return self._short[text]


class Text(Kind[str]):
    def parse(self, argument: Argument) -> str:
        if isinstance(argument, bytes) or (quote := argument[0]) not in "\"'":
            raise ScpiError(-104)
        return argument[1:-1].replace(2 * quote, quote)

    def format(self, value: str) -> str:
        return '"' + value.replace('"', '""') + '"'


class Block(Kind[bytes]):
    def parse(self, argument: Argument) -> bytes:
        if not isinstance(argument, bytes):
            raise ScpiError(-104)
        return argument
