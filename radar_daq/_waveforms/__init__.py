"""The waveforms that the bench can send. Each is a table of the configuration."""

from typing import Annotated, TypeAlias

from pydantic import BeforeValidator, Field

from ._design import SPEED_OF_LIGHT_M_S, Clock, Design, Window
from ._lfmcw import Lfmcw
from ._pulsed import Pulsed
from ._stepped import Stepped


def _in_any_case(table: object) -> object:
    if isinstance(table, dict) and isinstance(kind := table.get("kind"), str):
        return table | {"kind": kind.strip().lower()}
    return table


AnyWaveform: TypeAlias = Annotated[
    Lfmcw | Pulsed | Stepped, Field(discriminator="kind"), BeforeValidator(_in_any_case)
]

__all__ = ["SPEED_OF_LIGHT_M_S", "AnyWaveform", "Clock", "Design", "Window"]
