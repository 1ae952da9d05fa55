"""One small interface for each role on the bench.

Constructing a driver does nothing on the wire, and connecting changes no output. Every setting
is read back, and a method returns what the instrument really chose.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray


class InstrumentError(Exception):
    """An instrument refused, or gave an answer that cannot be right."""


class LinkError(InstrumentError):
    """An instrument cannot be reached, or has stopped answering. Connect again to go on."""


@dataclass(frozen=True)
class Identity:
    maker: str
    model: str
    serial: str
    firmware: str


class Instrument(ABC):
    """Anything at an address. `transcript` is given one line for each message, either way."""

    def __init__(
        self,
        address: str,
        *,
        timeout_s: float = 5.0,
        transcript: Callable[[str], None] | None = None,
    ) -> None:
        self.address = address
        self.timeout_s = timeout_s
        self.transcript = transcript

    @abstractmethod
    def connect(self) -> Identity:
        """Open a fresh link and check that the right model answers."""

    @abstractmethod
    def close(self) -> None:
        """Drop the link, if there is one. Changes no output and never raises."""

    def __enter__(self) -> Self:
        self.connect()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


@dataclass(frozen=True)
class AwgSettings:
    sample_rate_hz: float
    amplitude_v: float  # peak to peak, at full scale
    external_reference: bool = False


class Awg(Instrument):
    """Plays one period of I, Q and markers in a loop."""

    length_step: ClassVar[int]  # a period is a whole number of these samples
    sample_rates_hz: ClassVar[tuple[float, float]]  # lowest and highest

    @abstractmethod
    def configure(self, settings: AwgSettings) -> AwgSettings:
        """Stop, and set the clock and the level."""

    @abstractmethod
    def load(self, iq: NDArray[np.complex64], markers: Sequence[NDArray[np.bool_]]) -> None:
        """Upload a period: `iq` within the unit square, and up to four markers of its length."""

    @abstractmethod
    def start(self) -> None:
        """Switch the outputs on and play."""

    @abstractmethod
    def stop(self) -> None:
        """Stop playing and switch the outputs off."""


@dataclass(frozen=True)
class GeneratorSettings:
    carrier_hz: float
    power_dbm: float
    external_reference: bool = False  # as a request: fail unless it is locked to one


class Generator(Instrument):
    """Puts external I and Q on a carrier. It is the transmitter's switch."""

    @abstractmethod
    def configure(self, settings: GeneratorSettings) -> GeneratorSettings:
        """Switch RF off, and set the carrier, the power and the wideband I/Q path."""

    @abstractmethod
    def set_rf(self, on: bool) -> None:
        """Switch RF and confirm it. Errors left over from earlier cannot stop it going off."""

    @abstractmethod
    def rf_is_on(self) -> bool: ...

    @abstractmethod
    def locked_to_external(self) -> bool:
        """Whether it runs on an external frequency reference at this moment."""


@dataclass(frozen=True)
class DigitizerSettings:
    channels: tuple[int, ...]
    sample_rate_hz: float
    samples: int  # in a segment
    delay_s: float  # from the trigger to the first sample
    range_v: float  # the whole span, peak to peak


@dataclass(frozen=True, eq=False)
class Segments:
    """Consecutive segments of one burst, as delivered."""

    codes: NDArray[np.int16]  # [segment, sample, channel]
    volts_per_code: tuple[float, ...]  # for each channel
    offset_v: tuple[float, ...]  # the voltage of code 0
    time_s: NDArray[np.float64]  # of each trigger, after the burst's first
    delay_s: NDArray[np.float64]  # from each trigger to its first sample, to a part of a sample
    clipped: NDArray[np.bool_]  # for each segment
    burst_clock_s: float | None = None  # the first trigger on the instrument's clock, if it has one


class Digitizer(Instrument):
    """Takes a segment at each rising edge of its trigger input, until a burst is full."""

    @abstractmethod
    def configure(self, settings: DigitizerSettings) -> DigitizerSettings:
        """Set up segments, at the lowest rate it has that is not below the one asked for."""

    @abstractmethod
    def arm(self, segments: int) -> int:
        """Start a burst, and return its length: fewer segments where memory is short.

        Returns once the instrument is waiting for a trigger.
        """

    @abstractmethod
    def done(self) -> bool:
        """Whether the burst is full. Does not wait."""

    @abstractmethod
    def stop(self) -> int:
        """End the burst, full or not, and return how many segments it holds."""

    @abstractmethod
    def read(self, first: int = 0) -> Iterator[Segments]:
        """Download the stopped burst from segment `first` on, a few megabytes at a time.

        It also works on a fresh link, so a download that broke can be taken up again.
        """


class Positioner(Instrument):
    """A turntable or an antenna rotator."""

    tolerance_deg: ClassVar[float]  # how near to its goal it comes to rest

    @abstractmethod
    def move_to(self, azimuth_deg: float, elevation_deg: float | None = None) -> None:
        """Start to move, and return at once."""

    @abstractmethod
    def arrived(self) -> bool:
        """Whether the last move is over. Raises if it has stalled or stopped short."""

    @abstractmethod
    def position_deg(self) -> tuple[float, float | None]:
        """Azimuth and, where there is such an axis, elevation."""

    @abstractmethod
    def stop(self) -> None: ...
