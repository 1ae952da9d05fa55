"""The waveforms that the bench can send. Each is a table of the configuration."""

from typing import Annotated, TypeAlias

from pydantic import Field

from ._design import SPEED_OF_LIGHT_M_S, Clock, Design, Window
from ._lfmcw import Lfmcw
from ._pulsed import Pulsed
from ._stepped import Stepped

AnyWaveform: TypeAlias = Annotated[Lfmcw | Pulsed | Stepped, Field(discriminator="kind")]

__all__ = ["SPEED_OF_LIGHT_M_S", "AnyWaveform", "Clock", "Design", "Window"]
