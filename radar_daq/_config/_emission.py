"""What a waveform puts on air, and whether the permitted bands hold all of it."""

import math
from dataclasses import dataclass

from ._model import Config
from ._units import format_quantity
from ._waveforms import Waveform

# A tone that lasts T has 99 % of its power within 10.2 / T of its frequency, and a sweep has more
# than that within as much of its two ends.
_SKIRT_CYCLES = 10.2
_MAX_IMAGE_SHARE = 0.005  # what the skirts of a sweep leave of the 1 % outside the band
_DIGITS = 7  # enough to show a skirt of some kilohertz at X band


@dataclass(frozen=True)
class Emission:
    """The occupied band, from `low_hz` to `high_hz`, and the generator's power."""

    low_hz: float
    high_hz: float
    power_dbm: float
    has_images: bool = False  # whether the AWG's images make the band this wide

    @classmethod
    def of(
        cls, waveform: Waveform, power_dbm: float, awg_rate_hz: float, input_band_hz: float
    ) -> "Emission":
        """The generator sends what its inputs pass, up to `input_band_hz` from the carrier."""
        assert waveform.sweep_s
        tone_s = waveform.sweep_s / (waveform.steps or 1)
        half_hz = waveform.bandwidth_hz / 2 + _SKIRT_CYCLES / tone_s
        # The share of the power that holding each sample moves into the DAC's images.
        image_share = (math.pi * waveform.bandwidth_hz / awg_rate_hz) ** 2 / 36
        images = awg_rate_hz - half_hz < input_band_hz and image_share > _MAX_IMAGE_SHARE
        half_hz, carrier_hz = max(half_hz, input_band_hz * images), waveform.carrier_hz
        return cls(carrier_hz - half_hz, carrier_hz + half_hz, power_dbm, images)

    def __str__(self) -> str:
        return f"{_band(self.low_hz, self.high_hz)} at {self.power_dbm:g} dBm"


def check_emission(config: Config, emission: Emission) -> None:
    """Raise ValueError if the power is over the ceiling, or the band is not all permitted."""
    section = config.generator
    if emission.power_dbm > section.max_power_dbm:
        raise ValueError(
            f"generator.power_dbm = {emission.power_dbm:g} exceeds the ceiling, "
            f"generator.max_power_dbm = {section.max_power_dbm:g}. Lower the power."
        )
    if section.permitted_bands_hz is None:
        return
    covered_hz = emission.low_hz
    for low_hz, high_hz in sorted(section.permitted_bands_hz):  # bands that touch count as one
        if low_hz <= covered_hz:
            covered_hz = max(covered_hz, high_hz)
    if covered_hz < emission.high_hz:
        permitted = ", ".join(_band(*band) for band in section.permitted_bands_hz) or "none"
        remedy = "Move the carrier, or narrow the sweep."
        if emission.has_images:
            remedy = "The AWG's images make it so wide: raise awg.sample_rate_hz, or the PRF."
        raise ValueError(
            f"the waveform occupies {_band(emission.low_hz, emission.high_hz)}, which is not "
            f"within generator.permitted_bands_hz ({permitted}). {remedy}"
        )


def _band(low_hz: float, high_hz: float) -> str:
    return " to ".join(format_quantity(edge_hz, "Hz", _DIGITS) for edge_hz in (low_hz, high_hz))
