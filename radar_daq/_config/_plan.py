"""From a configuration to instrument settings, refusing aliasing and excess power."""

import math
from dataclasses import dataclass, replace

from instruments import AwgSettings, DigitizerSettings, GeneratorSettings, InstrumentError, driver

from .._base import RadarDaqError
from ._emission import Emission, check_emission
from ._model import Config, instruments_of
from ._units import format_quantity
from ._waveforms import SPEED_OF_LIGHT_M_S, Clock, Design, Waveform, Window

MAX_PERIOD_SAMPLES = 32_000_000
MAX_RECORD_SAMPLES = 16_000_000
_AWG_OVERSAMPLING = 1.25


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
            near_m=self.config.capture.near_m,
            far_m=self.config.capture.far_m,
        )

    @property
    def emission(self) -> Emission:
        return Emission.of(self.waveform, self.generator.power_dbm)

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
        return self.design.warnings + self._coarse_scan()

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
        check_emission(config, Emission.of(design.waveform, config.generator.power_dbm))
        digitizer = _digitizer(config, design, digitizer_rate_hz)
    except (ValueError, InstrumentError) as error:
        raise RadarDaqError(f"{source}: {error}") from error
    awg = AwgSettings(clock.rate_hz, config.awg.amplitude_v, config.awg.external_reference)
    generator = GeneratorSettings(
        design.waveform.carrier_hz, config.generator.power_dbm, config.generator.external_reference
    )
    return Plan(config, design, awg, generator, digitizer)


def _clock(config: Config, read_back_hz: float | None) -> Clock:
    """The AWG's clock: as read back, as configured, or else one that makes the timing exact."""
    model, waveform = driver("awg", config.awg.driver), config.waveform
    lowest_hz, highest_hz = model.sample_rates_hz
    steps = max(_AWG_OVERSAMPLING * waveform.bandwidth_hz, lowest_hz) * waveform.timing_unit_s
    exact_hz = math.ceil(steps / model.length_step) * model.length_step / waveform.timing_unit_s
    rate_hz = read_back_hz or config.awg.sample_rate_hz or min(exact_hz, highest_hz)
    if rate_hz <= waveform.bandwidth_hz:
        raise ValueError(
            f"a bandwidth of {_hz(waveform.bandwidth_hz)} would alias at the AWG's "
            f"{_hz(rate_hz)}. Narrow the band, or raise awg.sample_rate_hz "
            f"(at most {_hz(highest_hz)})."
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
    return DigitizerSettings(channels, rate_hz, samples, delay_s, section.range_v)


def _hz(value: float) -> str:
    return format_quantity(value, "Hz")
