"""Parts of one body that pass for several targets, beside targets that cannot be one."""

from dataclasses import replace

import pytest

from processing import image_target

from ..rotating import C, observe, radar, scatter
from ..troubled import random_pass

RADAR = radar(bandwidth_hz=500e6, cells=128, prf_hz=300, pulses=160)
WAVELENGTH_M = C / RADAR.carrier_hz


def group(points, doppler_prfs, acceleration_m_s2, amplitude):
    """Points (Doppler in PRFs, range in metres) about a middle of this Doppler."""

    def distance_m(point, t):
        speed_m_s = -(doppler_prfs + point[0]) * 300 * WAVELENGTH_M / 2
        return 4000 + point[1] + speed_m_s * t + acceleration_m_s2 * t**2 / 2

    return observe(RADAR, distance_m, points, amplitude).samples


def reasons(first, second, doppler_prfs):
    both = group(first, 1.3, 0, 1) + group(second, 1.3 + doppler_prfs, 6, 0.6)
    result = image_target(replace(RADAR, samples=both))
    assert len(result.targets) == 2
    return " ".join(result.verdict_reasons)


@pytest.mark.parametrize(("doppler_prfs", "doubted"), [(0.4, False), (0.9, True), (2.2, False)])
def test_neighbours_that_together_overfill_the_doppler_span_may_be_one_aliased_target(
    doppler_prfs, doubted
):
    first, second = (scatter(12, 1, seed) * [0.3, 12] for seed in (1, 2))
    assert ("aliased" in reasons(first, second, doppler_prfs)) == doubted


@pytest.mark.parametrize(("doppler_prfs", "doubted"), [(0.8, True), (2.2, False)])
def test_two_lone_points_may_be_on_one_turning_body(doppler_prfs, doubted):
    assert ("one turning body" in reasons([(0, -8)], [(0, 8)], doppler_prfs)) == doubted


def test_a_propeller_that_passes_for_a_second_target_is_doubted():
    result = image_target(random_pass(40915).history)
    assert len(result.targets) == 1 or "propeller" in " ".join(result.verdict_reasons)
