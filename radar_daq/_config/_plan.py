"""From a configuration to instrument settings, refusing aliasing and excess power."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import math
from dataclasses import dataclass, replace

import numpy as np

from instruments import Awg, AwgSettings, DigitizerSettings, GeneratorSettings, InstrumentError
from instruments import driver

from .._base import RadarDaqError
from ._emission import Emission, check_emission
from ._model import Config, instruments_of
from ._units import format_quantity
from ._waveforms import SPEED_OF_LIGHT_M_S, Clock, Design, Waveform, Window

MAX_PERIOD_SAMPLES = 32_000_000
MAX_RECORD_SAMPLES = 16_000_000
# The AWG's rate, in bandwidths. A held sample droops by sinc(1/7), or 0.294 dB, at the edges.
_AWG_OVERSAMPLING, _MIN_AWG_OVERSAMPLING = 3.5, 1.25
_IMAGE_MARGIN = 1.25  # over the generator's input band, whose edge is not sharp


@dataclass(frozen=True)
class Plan:
    """A capture worked out in full: the waveform's design and each instrument's settings."""

    config: Config
    design: Design
    awg: AwgSettings
    generator: GeneratorSettings
    digitizer: DigitizerSettings

    @property
    def waveform(self) -> Waveform:
        return replace(
            self.design.waveform,
            carrier_hz=self.generator.carrier_hz,
            sample_rate_hz=self.digitizer.sample_rate_hz,
            averaging=self.digitizer.averaging,
            near_m=self.config.capture.near_m,
            far_m=self.config.capture.far_m,
        )

    @property
    def emission(self) -> Emission:
        power_dbm, rate_hz = self.generator.power_dbm, self.awg.sample_rate_hz
        return Emission.of(self.waveform, power_dbm, rate_hz, _input_band_hz(self.config))

    @property
    def pulses(self) -> int:
        scan = self.config.scan
        return self.config.capture.pulses * (len(scan.angles_deg) if scan else 1)

    @property
    def data_bytes(self) -> int:
        return 2 * self.pulses * self.digitizer.samples * len(self.digitizer.channels)

    @property
    def figures(self) -> dict[str, float]:
        """What the set-up will resolve and record."""
        waveform = self.waveform
        wavelength_m = SPEED_OF_LIGHT_M_S / waveform.carrier_hz
        figures = {
            "range_resolution_m": SPEED_OF_LIGHT_M_S / (2 * waveform.bandwidth_hz),
            "near_m": self.config.capture.near_m,
            "far_m": self.config.capture.far_m,
            **self.design.figures,
            "awg_rate_hz": self.awg.sample_rate_hz,
            "sample_rate_hz": self.digitizer.sample_rate_hz,
            "doppler_span_hz": waveform.prf_hz,
            "speed_span_m_s": waveform.prf_hz * wavelength_m / 2,
            "pulses": self.pulses,
            "duration_s": self.pulses / waveform.prf_hz,
            "data_bytes": self.data_bytes,
        }
        if not (scan := self.config.scan):
            return figures | {"doppler_resolution_hz": waveform.prf_hz / self.pulses}
        turn_rad = math.radians(min(scan.step_deg * len(scan.angles_deg), 180))
        return figures | {"cross_range_resolution_m": wavelength_m / (4 * math.sin(turn_rad / 2))}

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.design.warnings + self._coarse_scan() + self._images_on_air()

    def _images_on_air(self) -> tuple[str, ...]:
        rate_hz, half_hz = self.awg.sample_rate_hz, self.waveform.bandwidth_hz / 2
        needed_hz = _input_band_hz(self.config) + half_hz
        if rate_hz >= needed_hz:
            return ()
        level_db = 20 * math.log10(np.sinc(1 - half_hz / rate_hz))
        return (
            f"At {_hz(rate_hz)} the AWG's images pass the generator's inputs and go on air, from "
            f"{_hz(rate_hz - half_hz)} off the carrier and at up to {level_db:.0f} dB. Put "
            f"low-pass filters on I and Q, or run the AWG at {_hz(needed_hz)} or more "
            f"(awg.sample_rate_hz, with a period of at most {MAX_PERIOD_SAMPLES:,} samples).",
        )

    def _coarse_scan(self) -> tuple[str, ...]:
        if not (scan := self.config.scan):
            return ()
        size_m = scan.target_size_m or self.config.capture.far_m - self.config.capture.near_m
        top_hz = self.waveform.carrier_hz + self.waveform.bandwidth_hz / 2
        finest_deg = math.degrees(SPEED_OF_LIGHT_M_S / top_hz / (2 * size_m))
        if scan.step_deg <= finest_deg:
            return ()
        return (
            f"scan.step_deg = {scan.step_deg:g} is too coarse for a target {size_m:g} m across "
            f"(scan.target_size_m): the image will alias. Use {finest_deg:.3g} degrees or less.",
        )


def make_plan(
    config: Config,
    *,
    awg_rate_hz: float | None = None,
    digitizer_rate_hz: float | None = None,
    source: object = "Configuration",
) -> Plan:
    """Work out a capture without touching the bench.

    The two rates, if given, are those read back from the instruments. `source` names the
    configuration in an error message.
    """
    try:
        for role, section in instruments_of(config).items():
            driver(role, section.driver)
        clock = _clock(config, awg_rate_hz)
        design = config.waveform.design(clock, Window(config.capture.near_m, config.capture.far_m))
        _check_design(design)
        power_dbm, passed_hz = config.generator.power_dbm, _input_band_hz(config)
        check_emission(config, Emission.of(design.waveform, power_dbm, clock.rate_hz, passed_hz))
        digitizer = _digitizer(config, design, digitizer_rate_hz)
    except (ValueError, InstrumentError) as error:
        raise RadarDaqError(f"{source}: {error}") from error
    awg = AwgSettings(clock.rate_hz, config.awg.amplitude_v, config.awg.external_reference)
    generator = GeneratorSettings(
        design.waveform.carrier_hz, config.generator.power_dbm, config.generator.external_reference
    )
    return Plan(config, design, awg, generator, digitizer)


def _input_band_hz(config: Config) -> float:
    return driver("generator", config.generator.driver).input_band_hz


def _default_rate_hz(config: Config, model: type[Awg]) -> float:
    """A rate that makes the timing exact, and keeps the DAC's droop small and its images off air.

    Where the AWG or the length of a period does not allow that, it is the highest that they do.
    """
    waveform, (lowest_hz, highest_hz) = config.waveform, model.sample_rates_hz
    band_hz, step_hz = waveform.bandwidth_hz, model.length_step / waveform.timing_unit_s
    clean_hz = max(
        _AWG_OVERSAMPLING * band_hz, _IMAGE_MARGIN * _input_band_hz(config) + band_hz / 2
    )
    most_hz = min(highest_hz, MAX_PERIOD_SAMPLES * waveform.prf_hz)
    steps = min(math.ceil(clean_hz / step_hz), math.floor(most_hz / step_hz))
    fewest = math.ceil(max(_MIN_AWG_OVERSAMPLING * band_hz, lowest_hz) / step_hz)
    return min(max(steps, fewest) * step_hz, highest_hz)


def _clock(config: Config, read_back_hz: float | None) -> Clock:
    """The AWG's clock: as read back, as configured, or else the default."""
    model, waveform = driver("awg", config.awg.driver), config.waveform
    rate_hz = read_back_hz or config.awg.sample_rate_hz or _default_rate_hz(config, model)
    if rate_hz <= waveform.bandwidth_hz:
        raise ValueError(
            f"a bandwidth of {_hz(waveform.bandwidth_hz)} would alias at the AWG's "
            f"{_hz(rate_hz)}. Narrow the band, or raise awg.sample_rate_hz "
            f"(at most {_hz(model.sample_rates_hz[1])})."
        )
    return Clock(rate_hz, model.length_step)


def _check_design(design: Design) -> None:
    if design.waveform.bandwidth_hz >= design.waveform.carrier_hz:
        raise ValueError(
            f"waveform: a carrier of {_hz(design.waveform.carrier_hz)} cannot carry a band of "
            f'{_hz(design.waveform.bandwidth_hz)}. A bare number is in Hz; write "10 GHz".'
        )
    if design.period_samples > MAX_PERIOD_SAMPLES:
        raise ValueError(
            f"waveform: one period takes {design.period_samples:,} AWG samples, and the limit is "
            f"{MAX_PERIOD_SAMPLES:,}. Repeat it faster, or narrow the band."
        )


def _digitizer(config: Config, design: Design, read_back_hz: float | None) -> DigitizerSettings:
    section = config.digitizer
    rate_hz = read_back_hz or section.sample_rate_hz or design.default_rate_hz
    if rate_hz <= design.min_rate_hz:
        raise ValueError(
            f"digitizer.sample_rate_hz = {_hz(rate_hz)} would alias the echo from capture.far_m = "
            f"{config.capture.far_m:g}, which needs more than {_hz(design.min_rate_hz)}. "
            "Raise the rate, or leave the key out."
        )
    if section.filter_hz and section.filter_hz < design.min_rate_hz / 2:
        raise ValueError(
            f"digitizer.filter_hz = {_hz(section.filter_hz)} would cut the echo, which reaches "
            f"{_hz(design.min_rate_hz / 2)}. Use a wider filter."
        )
    channels = section.channels or (1, 2)[: design.channel_counts[0]]
    if len(channels) not in design.channel_counts or len(set(channels)) < len(channels):
        wirings = {1: "one channel, as in [1]", 2: "I and Q, as in [1, 2]"}
        raise ValueError(
            f"digitizer.channels = {list(channels)}: a {config.waveform.kind} waveform takes "
            f"{', or '.join(wirings[count] for count in design.channel_counts)}."
        )
    # One extra sample at each end, because the trigger can fall anywhere between two samples.
    delay_s = max(design.record_from_s - 1 / rate_hz, 0.0)
    samples = int((design.record_to_s - delay_s) * rate_hz) + 1
    if not 16 <= samples <= MAX_RECORD_SAMPLES:
        raise ValueError(
            f"each pulse would take {samples:,} samples at {_hz(rate_hz)}, and the limits are 16 "
            f"and {MAX_RECORD_SAMPLES:,}. Change digitizer.sample_rate_hz or the waveform."
        )
    averaging = section.averaging and driver("digitizer", section.driver).can_average
    return DigitizerSettings(channels, rate_hz, samples, delay_s, section.range_v, averaging)


def _hz(value: float) -> str:
    return format_quantity(value, "Hz")
