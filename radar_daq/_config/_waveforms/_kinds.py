"""The kinds of waveform that the `[waveform]` table of a configuration can name."""

from typing import Annotated, TypeAlias

from pydantic import BeforeValidator, Field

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
