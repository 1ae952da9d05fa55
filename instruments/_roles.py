"""One small interface for each role on the bench.

Constructing a driver sends nothing, and connecting changes no output. Every setting is read back,
and a method returns the value that the instrument actually uses.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray


class InstrumentError(Exception):
    """An instrument refused a command, or gave an answer that cannot be right."""


class LinkError(InstrumentError):
    """An instrument is unreachable, silent or out of step. Call `connect` again to go on."""


@dataclass(frozen=True)
class Identity:
    """What an instrument reports about itself. A field that it does not report is empty.

    Attributes:
        maker: The manufacturer.
        model: The model name.
        serial: The serial number.
        firmware: The firmware version.
    """

    maker: str
    model: str
    serial: str
    firmware: str


class Instrument(ABC):
    """Base class of all roles. A `with` block connects on entry and closes on exit.

    Every method that talks to the instrument raises `LinkError`, a subclass of `InstrumentError`,
    if the link is closed, breaks or times out.

    Args:
        address: A VISA address, a serial port, or whatever else the driver takes.
        timeout_s: The longest wait for a reply, in seconds.
        transcript: Called with one line of text for each message sent or received.
    """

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
        """Open a new link, closing any old one, and check that the right model answers.

        Returns:
            The instrument's identity.

        Raises:
            LinkError: The instrument cannot be reached, or its reply is malformed.
            InstrumentError: It is a model that this driver does not support.
        """

    @abstractmethod
    def close(self) -> None:
        """Close the link, if there is one. Changes no output and never raises."""

    def __enter__(self) -> Self:
        self.connect()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


@dataclass(frozen=True)
class AwgSettings:
    """The settings of an AWG, as requested or as read back.

    Attributes:
        sample_rate_hz: The DAC's sample rate.
        amplitude_v: The peak-to-peak output voltage at full scale.
        external_reference: Whether the clock is locked to an external 10 MHz reference.
    """

    sample_rate_hz: float
    amplitude_v: float
    external_reference: bool = False


class Awg(Instrument):
    """An arbitrary waveform generator that plays one period of I, Q and markers in a loop.

    It is constructed like any `Instrument`.

    Attributes:
        length_step: The length of a period, in samples, must be a multiple of this.
        sample_rates_hz: The lowest and the highest sample rate.
    """

    length_step: ClassVar[int]
    sample_rates_hz: ClassVar[tuple[float, float]]

    @abstractmethod
    def configure(self, settings: AwgSettings) -> AwgSettings:
        """Stop playing, and set the sample clock and the output level.

        Args:
            settings: The requested settings.

        Returns:
            The settings as read back.

        Raises:
            InstrumentError: A setting is refused.
        """

    @abstractmethod
    def load(self, iq: NDArray[np.complex64], markers: Sequence[NDArray[np.bool_]]) -> None:
        """Upload one period of the waveform, replacing the previous one.

        Args:
            iq: I + jQ, shape (samples,), each part from -1 to 1 of full scale. The length must
                be a multiple of `length_step`.
            markers: Up to four marker signals, each of shape (samples,). True is high.

        Raises:
            InstrumentError: The waveform's length or values, or the markers, cannot be played.
        """

    @abstractmethod
    def start(self) -> None:
        """Switch the outputs on and play.

        Raises:
            InstrumentError: Playback does not start, for example because nothing is loaded.
        """

    @abstractmethod
    def stop(self) -> None:
        """Stop playing and switch the outputs off.

        Raises:
            InstrumentError: The command is refused.
        """


@dataclass(frozen=True)
class GeneratorSettings:
    """The settings of a signal generator, as requested or as read back.

    Attributes:
        carrier_hz: The carrier frequency.
        power_dbm: The output power.
        external_reference: In a request, whether to fail unless the generator is locked to an
            external frequency reference. In a read-back, whether it is locked to one.
    """

    carrier_hz: float
    power_dbm: float
    external_reference: bool = False


class Generator(Instrument):
    """A vector signal generator that modulates a carrier with external I and Q.

    Its RF switch turns the transmitter on and off. It is constructed like any `Instrument`.

    Attributes:
        input_band_hz: The highest frequency that its I and Q inputs pass. The AWG is run fast
            enough to put its images beyond this.
    """

    input_band_hz: ClassVar[float] = 1e9

    @abstractmethod
    def configure(self, settings: GeneratorSettings) -> GeneratorSettings:
        """Switch RF off, and set the carrier, the power and the wideband I/Q path.

        Args:
            settings: The requested settings.

        Returns:
            The settings as read back.

        Raises:
            InstrumentError: A setting is refused, or a required external reference is missing.
        """

    @abstractmethod
    def set_rf(self, on: bool) -> None:
        """Switch the RF output, and read it back to confirm.

        Switching off must work even if the instrument's error queue holds earlier errors.

        Args:
            on: True to switch RF on, False to switch it off.

        Raises:
            InstrumentError: The output is not in the requested state afterwards.
        """

    @abstractmethod
    def rf_is_on(self) -> bool:
        """Read the state of the RF output.

        Returns:
            Whether RF is on.

        Raises:
            LinkError: There is no valid reply.
        """

    @abstractmethod
    def locked_to_external(self) -> bool:
        """Read which frequency reference is in use.

        Returns:
            Whether the generator is locked to an external reference at this moment.

        Raises:
            LinkError: There is no reply.
        """

    def read_back(self) -> Mapping[str, float | str]:
        """Read what the output is set to, so that a change by another client is noticed.

        It is called ten times a second while RF is on. A driver need not have it.

        Returns:
            Any of "carrier_hz" and "power_dbm", as `configure` returns them, and "modulation", in
            words. By default none, and then nothing is watched.

        Raises:
            LinkError: There is no valid reply.
        """
        return {}


@dataclass(frozen=True)
class DigitizerSettings:
    """The settings of a digitizer, as requested or as read back.

    Attributes:
        channels: The inputs to record, numbered from 1, in the order that they are delivered.
        sample_rate_hz: The sample rate.
        samples: The number of samples in a segment, per channel.
        delay_s: The time from the trigger to the first sample.
        range_v: The full-scale input range, peak to peak.
        averaging: Whether each sample is the input's mean over one sample interval, centred on
            it. A request for it is met only at rates where the digitizer can do so.
    """

    channels: tuple[int, ...]
    sample_rate_hz: float
    samples: int
    delay_s: float
    range_v: float
    averaging: bool = False


@dataclass(frozen=True, eq=False)
class Segments:
    """Consecutive segments of one burst. In volts they are `codes * volts_per_code + offset_v`.

    Attributes:
        codes: The ADC codes as delivered, shape (segments, samples, channels).
        volts_per_code: The scale of each channel.
        offset_v: The voltage of code 0 on each channel.
        time_s: The time of each trigger after the burst's first, shape (segments,).
        delay_s: The time from each trigger to its first sample, including the sub-sample
            offset, shape (segments,).
        clipped: Whether any sample of a segment reached full scale, shape (segments,).
        burst_clock_s: The time of the burst's first trigger on the instrument's own clock, or
            None if it reports none.
    """

    codes: NDArray[np.int16]
    volts_per_code: tuple[float, ...]
    offset_v: tuple[float, ...]
    time_s: NDArray[np.float64]
    delay_s: NDArray[np.float64]
    clipped: NDArray[np.bool_]
    burst_clock_s: float | None = None


class Digitizer(Instrument):
    """A digitizer with segmented memory. It is constructed like any `Instrument`.

    It records one segment at each rising edge of its trigger input. A burst is the segments
    recorded after one call of `arm`.

    Attributes:
        can_average: Whether `configure` heeds `DigitizerSettings.averaging`, and reads it back.
    """

    can_average: ClassVar[bool] = False

    @abstractmethod
    def configure(self, settings: DigitizerSettings) -> DigitizerSettings:
        """Set up the segments, at the lowest available sample rate not below the requested one.

        Args:
            settings: The requested settings.

        Returns:
            The settings as read back. The rate and the number of samples may be higher.

        Raises:
            InstrumentError: A setting is refused, or the sample rate cannot be reached.
        """

    @abstractmethod
    def arm(self, segments: int) -> int:
        """Start a burst, and return once the instrument is waiting for a trigger.

        Args:
            segments: The number of segments wanted, at least 1.

        Returns:
            The number that the burst will hold: fewer than `segments` if memory is short.

        Raises:
            InstrumentError: `segments` is below 1, or the instrument does not arm in `timeout_s`.
        """

    @abstractmethod
    def done(self) -> bool:
        """Poll the burst, without waiting.

        Returns:
            Whether all its segments have been recorded.

        Raises:
            LinkError: There is no valid reply.
        """

    @abstractmethod
    def stop(self) -> int:
        """End the burst, whether or not it is full.

        Returns:
            The number of segments recorded.

        Raises:
            InstrumentError: The command is refused.
        """

    @abstractmethod
    def read(self, first: int = 0) -> Iterator[Segments]:
        """Download the stopped burst.

        This must also work after reconnecting, so that a broken download can be resumed.

        Args:
            first: The index of the first segment to download, counted from 0.

        Returns:
            An iterator over the segments in order, a few megabytes at a time.

        Raises:
            InstrumentError: While iterating, if the digitizer has not been configured, or its
                data are corrupt or do not match its settings.
        """

    def resume(self, settings: DigitizerSettings, segments: int) -> None:
        """Take over a burst that an earlier program armed, so that `stop` and `read` work on it.

        It must leave the instrument's settings and memory as they are. This default does nothing,
        which suits a driver that remembers nothing from `configure` and `arm`.

        Args:
            settings: What `configure` returned then.
            segments: The most that the burst can hold.
        """


class Positioner(Instrument):
    """A turntable or an antenna rotator. It is constructed like any `Instrument`.

    Attributes:
        tolerance_deg: The largest position error that counts as having arrived.
    """

    tolerance_deg: ClassVar[float]

    @abstractmethod
    def move_to(self, azimuth_deg: float, elevation_deg: float | None = None) -> None:
        """Start a move, and return without waiting for it to end.

        Args:
            azimuth_deg: The azimuth to go to.
            elevation_deg: The elevation to go to, or None to leave it as it is.

        Raises:
            InstrumentError: An angle is out of reach, or the move is refused.
        """

    @abstractmethod
    def arrived(self) -> bool:
        """Poll the last move, without waiting.

        Returns:
            Whether the positioner has come to rest within `tolerance_deg` of its goal.

        Raises:
            InstrumentError: It has stalled, stopped short or reported an error.
        """

    @abstractmethod
    def position_deg(self) -> tuple[float, float | None]:
        """Read the current position.

        Returns:
            The azimuth and the elevation in degrees. The elevation is None without such an axis.

        Raises:
            LinkError: There is no valid reply.
        """

    @abstractmethod
    def stop(self) -> None:
        """Stop any motion.

        Raises:
            InstrumentError: The command is refused or not acknowledged.
        """
