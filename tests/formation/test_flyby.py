from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Legendre

from processing import compensate, flyby, focus
from processing.flyby._ransac import ransac

from .scenes import flying, match, noise, observe, radar, scatter, slow_time, turning

SPEED_M_S, RANGE_M, PRF_HZ = 70.0, 1500.0, 320
POINTS = scatter(10, 12, 7)
RADAR = radar(bandwidth_hz=300e6, prf_hz=PRF_HZ, pulses=1100, reference_range_m=RANGE_M + 4)
TIMES_S = slow_time(RADAR)
TRUE_M = np.hypot(RANGE_M, SPEED_M_S * TIMES_S)


def true_doppler_hz(t):
    return -2 / RADAR.wavelength_m * SPEED_M_S**2 * t / np.hypot(RANGE_M, SPEED_M_S * t)


def swerve_m(t):
    return 0.06 * np.sin(3.5 * t)


def speed_of(range_m):
    return flyby.StraightPass.fit(TIMES_S, range_m).speed_m_s


@pytest.fixture(scope="module")
def straight():
    assert np.ptp(true_doppler_hz(TIMES_S)) > 2 * PRF_HZ
    return observe(RADAR, flying(SPEED_M_S, RANGE_M), POINTS, snr_db=0)


@pytest.fixture(scope="module")
def buffeted():
    return observe(RADAR, flying(SPEED_M_S, RANGE_M, swerve_m=swerve_m), POINTS, snr_db=0)


def test_integration_lets_the_peaks_follow_a_faint_point():
    history = observe(RADAR, flying(SPEED_M_S, RANGE_M), [(0, 0)], snr_db=-16)
    found = {}
    for pulses in (1, 16):
        times_s, power = flyby.integrate_profiles(history, pulses=pulses)
        errors_m = flyby.track_peaks(history, power) - np.interp(times_s, TIMES_S, TRUE_M)
        found[pulses] = np.mean(abs((errors_m + 24) % history.range_window_m - 24) < 0.6)
    assert found[1] < 0.4 and found[16] > 0.85


def test_peaks_are_followed_round_the_window():
    history = observe(RADAR, lambda _, t: RANGE_M + 30 * t, [None], snr_db=0)
    times_s, power = flyby.integrate_profiles(history, pulses=8)
    assert flyby.track_peaks(history, power) == pytest.approx(RANGE_M + 30 * times_s, abs=0.7)


def test_the_trajectory_ignores_peaks_on_other_scatterers():
    rng, times_s, true_m = np.random.default_rng(0), TIMES_S[::10], TRUE_M[::10]
    peaks_m = true_m + rng.normal(0, 0.1, 110) + (rng.random(110) < 0.6) * rng.uniform(2, 20, 110)
    trajectory = flyby.range_trajectory(times_s, peaks_m, tolerance_m=0.4)
    assert trajectory(times_s) == pytest.approx(true_m, abs=0.2)
    assert speed_of(trajectory(TIMES_S)) == pytest.approx(SPEED_M_S, rel=0.03)


def test_ransac_counts_its_inliers_and_refuses_too_few_values():
    values = 2 * TIMES_S + 50 * (np.arange(1100) % 4 == 0)
    line, share = ransac(TIMES_S, values, degree=1, tolerance=1)
    assert (line(1.0), share) == pytest.approx((2, 0.75))
    with pytest.raises(ValueError, match="needs 4 values, not 3"):
        ransac(TIMES_S[:3], values[:3], degree=3, tolerance=1)


def test_the_centroid_is_ambiguous_until_the_trajectory_resolves_it(straight):
    late = straight.select(slice(600, None))
    times_s, centroid_hz = flyby.doppler_centroid(late, pulses=16)
    true_hz = true_doppler_hz(times_s + TIMES_S[850])
    assert abs(centroid_hz).max() <= PRF_HZ / 2 < abs(true_hz).max()
    trajectory = Legendre.fit(slow_time(late), TRUE_M[600:], 3)
    doppler_hz = flyby.resolve_ambiguity(late, times_s, centroid_hz, trajectory)
    assert doppler_hz == pytest.approx(true_hz, abs=15)


@pytest.mark.parametrize("degree", [1, 2, 4])
def test_the_motion_index_is_the_least_degree_that_matches(degree):
    times_s = np.linspace(-1, 1, 200)
    doppler_hz = 40 * Legendre.basis(degree)(times_s) + noise((200,)).real
    fit, share = flyby.motion_index(times_s, doppler_hz)
    assert (fit.degree(), share) == (degree, 1)


def test_a_straight_pass_is_read_off_its_ranges():
    fit = flyby.StraightPass.fit(TIMES_S, np.hypot(900, 55 * (TIMES_S - 3)))
    assert (fit.speed_m_s, fit.closest_range_m, fit.closest_time_s) == pytest.approx((55, 900, 3))
    assert flyby.StraightPass.fit(TIMES_S, 900 - TIMES_S**2) is None


def test_looks_then_contrast_refine_the_velocity(straight):
    coarse_m = flyby.look_misregistration(straight, np.hypot(RANGE_M, 1.03 * SPEED_M_S * TIMES_S))
    assert speed_of(coarse_m) == pytest.approx(SPEED_M_S, rel=3e-3)
    fine_m = flyby.maximise_contrast(straight, np.hypot(RANGE_M, 1.004 * SPEED_M_S * TIMES_S))
    assert speed_of(fine_m) == pytest.approx(SPEED_M_S, rel=5e-4)


def test_doppler_history_recovers_the_swerves(buffeted):
    motion = compensate(buffeted, autofocus="doppler-history")
    errors_m = motion.radial_range_m - np.hypot(RANGE_M + swerve_m(TIMES_S), SPEED_M_S * TIMES_S)
    # Which point of the target is followed is a free choice, worth a parabola.
    errors_m -= Legendre.fit(TIMES_S, errors_m, 2)(TIMES_S)
    assert errors_m.std() < buffeted.wavelength_m / 60
    assert motion.estimates["speed_m_s"] == pytest.approx(SPEED_M_S, rel=0.005)
    assert abs(motion.history.samples) == pytest.approx(abs(buffeted.samples), rel=1e-5)


def test_subapertures_are_sharp_only_with_the_swerves_removed(buffeted):
    sharp = focus(buffeted, autofocus="doppler-history", former="subaperture")
    levels_db, errors_m = match(sharp.image, POINTS, RANGE_M, slide=True)
    assert abs(levels_db).max() < 0.5
    assert errors_m.max() < 0.05
    blurred = focus(buffeted, autofocus="none", former="subaperture")
    assert blurred.steps[0].method == "straight-pass"
    assert blurred.after.peak_db < sharp.after.peak_db - 5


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


def test_a_lone_point_gets_its_scale_from_the_geometry():
    result = focus(observe(RADAR, flying(SPEED_M_S, RANGE_M), [(0, 0)], snr_db=0))
    assert result.estimates["rotation_rate_rad_s"] == pytest.approx(SPEED_M_S / RANGE_M, rel=0.01)
    assert any("straight" in note for note in result.notes)


def test_turning_on_the_spot_and_noise_are_no_flyby():
    assert not flyby.is_flyby(observe(RADAR, turning(lambda t: 0.03 * t, RANGE_M), POINTS))
    assert not flyby.is_flyby(replace(RADAR, samples=noise(RADAR.samples.shape)))
    assert not flyby.is_flyby(RADAR)


@pytest.mark.parametrize("pulses", [1, 10, 20, 300])
@pytest.mark.parametrize("level", [0, 1])
def test_doppler_history_finds_no_target_in_noise(pulses, level):
    history = replace(RADAR, samples=level * noise(RADAR.samples.shape)).select(slice(pulses))
    assert not compensate(history, autofocus="doppler-history").target_found
