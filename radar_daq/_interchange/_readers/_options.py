"""The options of an import, which supply what a file does not state."""

import re
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

from ..._base import RadarDaqError
from ..._config import parse_quantity

CHOICES = {
    "format": ("mat", "npy", "npz", "hdf5", "raw", "sigmf", "wav", "touchstone", "csv"),
    "domain": ("frequency", "range", "beat", "if"),
    "pulse_axis": (0, 1),
    "frequency_unit": ("Hz", "kHz", "MHz", "GHz", "THz"),
    "angle_unit": ("deg", "rad"),
    "type": (
        *(f"{sign}int{bits}" for bits in (8, 16, 32) for sign in ("", "u")),
        *("float32", "float64", "complex64", "complex128"),
    ),
    "byte_order": ("little", "big"),
    "iq": ("none", "interleaved", "planar", "split"),
    "iq_order": ("iq", "qi"),
    "sync_edge": ("rising", "falling"),
}
_UNITS = {"hz": "Hz", "s": "s", "m": "m", "deg": "deg", "v": "V"}
_POSITIVE = ("carrier_hz", "bandwidth_hz", "prf_hz", "sample_rate_hz", "sweep_s", "intermediate_hz")
_MIN = {"samples": 2, "pulses": 1, "channels": 1} | dict.fromkeys(
    ("channel", "sync_channel", "header_bytes", "pulse_header_bytes", "pulse_footer_bytes"), 0
)


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """The options of `radar-daq import`. docs/importing.md says which format takes which.

    A quantity is a number in the unit that ends its name, or text such as "5.52 GHz". An option
    that is None is read from the file, or else assumed. An invalid one raises RadarDaqError.

    Attributes:
        format: "mat", "npy", "npz", "hdf5", "raw", "sigmf", "wav", "touchstone" or "csv".
        notes: Text to keep in the recording.
        domain: What a pulse holds: "frequency", "range", "beat" or "if".
        carrier_hz: The middle of the band.
        bandwidth_hz: The width of the band.
        prf_hz: The pulse repetition frequency.
        sample_rate_hz: The rate of samples in time.
        sweep_s: The time to cover the band.
        intermediate_hz: The intermediate frequency, for the domain "if".
        reference_range_m: The range of zero phase, or of zero beat frequency.
        near_m: The start of the range window.
        far_m: Its end.
        angle_step_deg: The change in aspect angle from pulse to pulse.
        falling: Whether the frequency falls along a pulse.
        conjugate: Whether the phase has the opposite sign to the domain's convention.
        baseband: For the domain "range": whether the profiles' spectrum is centred on zero, rather
            than starting at bin 0. Left out, that is found from the data when they are imaged.
        scale_v: Volts for one ADC code.
        offset: The ADC code of zero volts.
        variable: The array, column pair or S-parameter that holds the samples.
        imaginary: The array of their imaginary parts, where it is separate.
        pulse_axis: 0 if rows are pulses, 1 if columns are.
        frequencies: The name of the vector of frequencies.
        frequency_unit: Their unit: "Hz", "kHz", "MHz", "GHz" or "THz".
        times: The name of the vector of pulse times, in seconds.
        angles: The name of the vector of aspect angles.
        angle_unit: Their unit: "deg" or "rad".
        columns: Headings for a CSV file's columns, separated by commas.
        type: The type of raw samples, such as "int16".
        byte_order: Of raw samples: "little" or "big".
        samples: How many samples a pulse has. An I with its Q is one.
        pulses: Take only this many pulses from the start of a raw file.
        iq: The layout of raw I and Q: "none", "interleaved", "planar" or "split".
        iq_order: Which comes first: "iq" or "qi".
        header_bytes: Bytes to skip at the start of a raw file.
        pulse_header_bytes: Bytes to skip before each pulse.
        pulse_footer_bytes: Bytes to skip after each pulse.
        channels: How many channels a raw file interleaves.
        channel: The channel to take, counted from 0.
        sync_channel: The channel of a WAV file whose square wave marks the ramps.
        sync_edge: The edge that starts a ramp: "rising" or "falling".
    """

    format: str | None = None
    notes: str | None = None

    domain: str | None = None
    carrier_hz: float | None = None
    bandwidth_hz: float | None = None
    prf_hz: float | None = None
    sample_rate_hz: float | None = None
    sweep_s: float | None = None
    intermediate_hz: float | None = None
    reference_range_m: float | None = None
    near_m: float | None = None
    far_m: float | None = None
    angle_step_deg: float | None = None
    falling: bool | None = None
    conjugate: bool | None = None
    baseband: bool | None = None
    scale_v: float | None = None
    offset: float | None = None

    variable: str | None = None
    imaginary: str | None = None
    pulse_axis: int | None = None
    frequencies: str | None = None
    frequency_unit: str | None = None
    times: str | None = None
    angles: str | None = None
    angle_unit: str | None = None
    columns: str | None = None

    type: str | None = None
    byte_order: str | None = None
    samples: int | None = None
    pulses: int | None = None
    iq: str | None = None
    iq_order: str | None = None
    header_bytes: int | None = None
    pulse_header_bytes: int | None = None
    pulse_footer_bytes: int | None = None
    channels: int | None = None
    channel: int | None = None
    sync_channel: int | None = None
    sync_edge: str | None = None

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            try:
                object.__setattr__(self, name, _parse_option(name, value))
            except ValueError as error:
                raise RadarDaqError(f"{flag(name)} {value}: {error}.") from None
        if self.angles and self.angle_step_deg is not None:
            raise RadarDaqError("Give either --angles or --angle-step, not both.")

    def given(self) -> dict[str, Any]:
        """List the options that are set.

        Returns:
            Each option that is not None, by name. Quantities are numbers.
        """
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if value is not None}


def flag(name: str) -> str:
    """The command line's name for an option."""
    return "--" + re.sub(f"_({'|'.join(_UNITS)})$", "", name).replace("_", "-")


def _parse_option(name: str, value: Any) -> Any:
    if name in CHOICES:
        spelled = {str(choice).lower(): choice for choice in CHOICES[name]}
        if str(value).lower() not in spelled or value == "mHz":
            raise ValueError(f"give one of {', '.join(map(str, CHOICES[name]))}")
        return spelled[str(value).lower()]
    if name in _MIN and not (isinstance(value, Integral) and _MIN[name] <= int(value) < 2**48):
        raise ValueError(f"give a whole number, at least {_MIN[name]} and of a sensible size")
    if name == "baseband" and value not in (True, False):
        raise ValueError("give True or False")
    if name == "offset" and not abs(value) < 1e30:
        raise ValueError("give a finite number")
    if unit := _UNITS.get(name.rpartition("_")[2]):
        value = parse_quantity(value.item() if hasattr(value, "item") else value, unit)
        if name in _POSITIVE and not 1e-15 < value < 1e15:
            raise ValueError("give a value above zero, and below 1e15")
        if name in ("angle_step_deg", "scale_v") and not value:
            raise ValueError("give a value other than zero")
    return value
