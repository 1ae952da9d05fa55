"""Choosing and placing the reference target on a simulated bench."""

import math

from processing.calibration import Reference
from sim_hw import Scene

from .._base import RadarDaqError
from .._config import SPEED_OF_LIGHT_M_S, Config, validate

_ECHO_LEVEL = 0.15  # the echo's peak over digitizer.range_v; the rest is headroom
_LARGEST_SPHERE_M = 1.0
_LARGEST_TRIHEDRAL_M = 5.0


def scene_of(reference: Reference) -> Scene:
    values = {"shape": reference.shape, "size_m": reference.size_m, "range_m": reference.range_m}
    try:
        return validate(Scene, values, "the reference")
    except RadarDaqError as error:
        raise RadarDaqError(f"Cannot simulate {error}") from error


def suitable_reference(config: Config) -> Reference:
    """A reference within the range window, whose echo is strong but does not clip."""
    bench, range_m = config.simulation, _suitable_range_m(config)
    wavelength_m = SPEED_OF_LIGHT_M_S / config.waveform.carrier_hz
    level_dbm = config.generator.power_dbm + bench.amplifier_gain_db + bench.receiver_gain_db
    level_dbm += 2 * bench.antenna_gain_db + bench.impairments.gain_db
    sent_v = config.awg.amplitude_v * math.sqrt(2 * 50 * 1e-3) * 10 ** (level_dbm / 20)
    volts_per_m = sent_v * wavelength_m / ((4 * math.pi) ** 1.5 * range_m**2)
    amplitude_m = _ECHO_LEVEL * config.digitizer.range_v / volts_per_m
    if (diameter_m := 2 * amplitude_m / math.sqrt(math.pi)) <= min(_LARGEST_SPHERE_M, range_m / 30):
        return Reference("sphere", float(f"{diameter_m:.2g}"), range_m)
    edge_m = math.sqrt(amplitude_m * wavelength_m * math.sqrt(3 / (4 * math.pi)))
    return Reference("trihedral", min(float(f"{edge_m:.2g}"), _LARGEST_TRIHEDRAL_M), range_m)


def _suitable_range_m(config: Config) -> float:
    near_m, far_m = config.capture.near_m, config.capture.far_m
    middle_m = (near_m + far_m) / 2
    if config.waveform.kind != "stepped":
        return middle_m
    # Twice in each unambiguous range an echo falls on its own mirror image. Stay between those.
    period_m = SPEED_OF_LIGHT_M_S / (4 * config.waveform.step_hz)
    clear_m = (math.floor(middle_m / period_m) + 0.5) * period_m
    return round(min(max(clear_m, (near_m + middle_m) / 2), (middle_m + far_m) / 2), 2)
