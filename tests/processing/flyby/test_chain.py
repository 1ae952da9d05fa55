from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Legendre

from processing import compensate, focus

from ..passes import (
    POINTS,
    PRF_HZ,
    RADAR,
    RANGE_M,
    SPEED_M_S,
    TIMES_S,
    swerve_m,
)
from ..rotating import flying, match, noise, observe


@pytest.fixture(scope="module")
def buffeted():
    return observe(RADAR, flying(SPEED_M_S, RANGE_M, swerve_m=swerve_m), POINTS, snr_db=0)


def test_doppler_history_recovers_the_swerves(buffeted):
    motion = compensate(buffeted, autofocus="doppler-history")
    errors_m = motion.radial_range_m - np.hypot(RANGE_M + swerve_m(TIMES_S), SPEED_M_S * TIMES_S)
    # Which point of the target is followed is a free choice, worth a parabola.
    errors_m -= Legendre.fit(TIMES_S, errors_m, 2)(TIMES_S)
    assert errors_m.std() < buffeted.wavelength_m / 60
    assert motion.estimates["speed_m_s"] == pytest.approx(SPEED_M_S, rel=0.005)
    assert abs(motion.history.samples) == pytest.approx(abs(buffeted.samples), rel=1e-5)


@pytest.mark.parametrize("kind", ["squinted", "swept", "gapped", "flaring", "unplaced"])
def test_auto_images_any_pass_in_metres(kind):
    squint_rad, history, flare = 0.4 * (kind == "squinted"), RADAR, 1.0
    if kind == "swept":
        history = replace(RADAR, step_interval_s=1 / PRF_HZ / 96)
    if kind == "flaring":
        flare = 1 + 0.8 * np.sin(np.outer(TIMES_S, np.linspace(-4, 4.5, 10)))
    history = observe(history, flying(SPEED_M_S, RANGE_M, squint_rad), POINTS, flare, snr_db=-3)
    if kind == "gapped":
        kept = np.r_[:300, 370:800, 830:1100]
        history = replace(history, samples=history.samples[kept], times_s=history.times_s[kept])
    if kind == "unplaced":
        history = replace(history, reference_range_m=0.0)
    result = focus(history)
    levels_db, errors_m = match(result.image, POINTS, history.reference_range_m - 4, slide=True)
    assert result.steps[0].method == "doppler-history" and "flyby" in result.steps[0].reason
    assert np.median(levels_db) > -0.5
    assert errors_m.max() < 0.12
    assert ("speed_m_s" in result.estimates) == (kind != "unplaced")


@pytest.mark.parametrize("pulses", [1, 10, 20, 300])
@pytest.mark.parametrize("level", [0, 1])
def test_doppler_history_finds_no_target_in_noise(pulses, level):
    history = replace(RADAR, samples=level * noise(RADAR.samples.shape)).select(slice(pulses))
    assert not compensate(history, autofocus="doppler-history").target_found


def test_a_dwell_of_forty_pulses_is_tracked():
    history = observe(RADAR.select(slice(40)), lambda _, t: RANGE_M + 21 * t, [None], snr_db=10)
    motion = compensate(history, autofocus="doppler-history")
    assert motion.estimates["radial_speed_m_s"] == pytest.approx(21, abs=0.1)


def test_whole_prfs_that_the_trajectory_miscounts_are_put_right(buffeted, monkeypatch):
    """This one runs from one end of the range window to the other."""
    across = Legendre.fit(TIMES_S, np.hypot(RANGE_M, SPEED_M_S * TIMES_S) + 14 * TIMES_S, 3)
    monkeypatch.setattr("processing.flyby._chain.range_trajectory", lambda *_, **__: across)
    motion = compensate(buffeted, autofocus="doppler-history")
    assert abs(motion.estimates["radial_speed_m_s"]) < 0.5
