"""Each trouble, on a target that is otherwise perfect: harmless, and then bad enough to say."""

from dataclasses import replace

import numpy as np
import pytest

from processing import AutoOptions, focus, image_target

from .. import troubled
from ..grid import POINTS, REFERENCE_M, in_cell, peak_ranges_m, plain, still
from ..rotating import C, noise, observe, radar, scatter, slow_time, turning, with_angles

SLOW, FAST = np.linspace(-1, 1, 128)[:, None], np.linspace(-1, 1, 128)


def times(history, factors):
    return replace(history, samples=history.samples * factors)


def plus(history, values, share):
    """With `values` added, as this share of the whole energy."""
    gain = np.linalg.norm(history.samples) / np.linalg.norm(values) * (share / (1 - share)) ** 0.5
    return replace(history, samples=history.samples + gain * values)


def speckle(count=900, seed=0, **options):
    return still(np.random.default_rng(seed).uniform(-22, 22, (count, 2)), seed=seed, **options)


def gap(pulses):
    return times(still(), (abs(np.arange(128) - 64.5) > pulses / 2)[:, None])


def spikes(share):
    return plus(still(), noise((128, 128), 1) * (np.arange(128) % 32 == 9)[:, None], share)


def clutter(share):
    return plus(still(), np.repeat(noise((8, 128), 1), 16, axis=0), share)


def propeller(share, target=still):
    return plus(target(), sum(in_cell(noise((128,), n), n) for n in range(6, 12)), share)


def propeller_on_a_ship(share):
    return propeller(share, speckle)


def near_the_end_of_range(cells):
    return still([*POINTS, (5, 64 - cells)])


def faint_at_the_end_of_range(amplitude):
    return still([*POINTS, (5, 63)], [*[1] * 6, amplitude])


def near_the_end_of_doppler(cells):
    return still([*POINTS, (64 - cells, 9)])


def bent_sweep(edge_rad):
    return times(still(), np.exp(1j * edge_rad * FAST**2))


def acceleration(edge_rad):
    return times(still(), np.exp(1j * edge_rad * SLOW**2))


def accelerating_ship(edge_rad):
    return times(speckle(150), np.exp(1j * edge_rad * SLOW**2))


def second_target(edge_rad):
    other = still([(-30, 44)], 1.2, snr_db=200).samples * np.exp(1j * edge_rad * SLOW**2)
    return replace(still(), samples=still().samples + other)


def tumbling(edge_rad):
    """Each scatterer of a dense line has its own height, and so its own cubic phase."""
    rng = np.random.default_rng(2)
    echoes = sum(
        in_cell(noise((1,), n) * np.exp(1j * edge_rad * rng.uniform(-1, 1) * SLOW[:, 0] ** 3), cell)
        for n, cell in enumerate(rng.uniform(-25, 25, 300))
    )
    return plus(still(), echoes, 0.999)


def drifting_part(cells):
    """Beside sharp points, one that drifts through so many cells in both range and Doppler."""
    other = still([(8, -8)], 1.2, snr_db=200).samples
    drift = np.exp(1j * np.pi / 4 * cells * (SLOW**2 + SLOW * FAST))
    return replace(still(), samples=still().samples + other * drift)


def faint(snr_db):
    return still(POINTS[:1], snr_db=snr_db)


@pytest.mark.parametrize(
    ("trouble", "harmless", "bad", "words"),
    [
        (gap, 20, 26, "Missing pulses"),
        (spikes, 0.1, 0.9, "brief spikes"),
        (clutter, 0.05, 0.4, "spread over all ranges"),
        (propeller, 0.06, 0.3, "spread over all Dopplers"),
        (propeller_on_a_ship, 0.01, 0.15, "spread over all Dopplers"),
        (near_the_end_of_range, 4.5, 2, "end of the range axis"),
        (faint_at_the_end_of_range, 0.075, 0.135, "end of the range axis"),
        (near_the_end_of_doppler, 12, 7, "may be aliased: with a PRF of 400 Hz"),
        (bent_sweep, 1, 5, "out of focus in range"),
        (acceleration, 2, 6, "as wide in cross-range"),
        (accelerating_ship, 1, 40, "halves of the aperture"),
        (second_target, 1, 6, "Isolated scatterers"),
        (tumbling, 0.5, 60, "middle of the dwell"),
        (drifting_part, 0.5, 10, "moves during the dwell"),
        (faint, 22.5, 20.5, "barely above the noise"),
    ],
)
def test_a_trouble_is_named_once_it_matters(trouble, harmless, bad, words):
    assert plain(trouble(harmless)).verdict == "focused"
    result = plain(trouble(bad))
    assert (result.verdict, result.target_found) == ("doubtful", True)
    assert words in result.verdict_reasons[0]
    assert result.verdict_reasons[0] in result.notes


@pytest.mark.parametrize("window", ["none", "taylor", "blackman-harris"])
@pytest.mark.parametrize("oversample", [1, 2, 5])
@pytest.mark.parametrize("target", [still, speckle])
def test_the_window_and_the_pixels_do_not_change_the_verdict(target, window, oversample):
    assert plain(target(), window=window, oversample=oversample).verdict == "focused"
    blurred = times(target(), np.exp(100j * SLOW**2))
    assert plain(blurred, window=window, oversample=oversample).verdict == "doubtful"


def test_a_point_that_aligning_each_pulse_made_of_speckle_is_doubted():
    result = plain(speckle(snr_db=14), align="peak", autofocus="phase-entropy")
    assert result.after.peak_db > result.before.peak_db + 6
    assert result.verdict == "doubtful"


@pytest.mark.parametrize(("snr_db", "verdict"), [(39, "focused"), (35, "doubtful")])
def test_a_lone_point_is_believed_where_single_pulses_show_it_clearly(snr_db, verdict):
    result = plain(still(POINTS[:1], snr_db=snr_db), align="subinteger", autofocus="phase-entropy")
    assert result.verdict == verdict


@pytest.mark.parametrize(("reach", "verdict"), [(44, "focused"), (52, "doubtful")])
def test_an_echo_over_most_of_the_span_may_be_aliased_where_no_walk_can_show_it(reach, verdict):
    result = plain(still([*POINTS, (-reach, 9), (reach, -3)]))
    assert result.verdict == verdict
    assert ("may be aliased" in result.verdict_reasons[0]) == (verdict == "doubtful")


def test_a_thin_ridge_of_clutter_that_holds_much_of_the_energy_is_named():
    ground = sum(in_cell(np.ones(128), cell) * noise((1,), cell + 60) for cell in range(-58, 59))
    assert "spread over all ranges" in plain(plus(still(), ground, 0.7)).verdict_reasons[0]


@pytest.mark.parametrize(("haze_share", "verdict"), [(0.1, "focused"), (0.55, "doubtful")])
def test_haze_is_doubted_where_each_pulse_was_given_its_own_phase(haze_share, verdict):
    rng = np.random.default_rng(0)
    core, haze = (rng.uniform(-1, 1, (600, 2)) * reach for reach in ([22, 3], [28, 40]))
    history = plus(still(core, snr_db=25), still(haze, seed=1, snr_db=200).samples, haze_share)
    assert plain(history).verdict == "focused"
    result = plain(history, autofocus="pga")
    assert result.verdict == verdict
    assert ("is a haze" in result.verdict_reasons[0]) == (verdict == "doubtful")


def test_few_pulses_cannot_be_checked():
    assert "Too few pulses (12)" in plain(still(pulses=12)).verdict_reasons[0]


@pytest.mark.parametrize("across_m", [0.35, -0.6, 1.2])
def test_coarse_angles_are_called_aliased_and_the_step_that_is_named_would_do(across_m):
    def scan(step_deg):
        angles_rad = np.radians(np.arange(-15, 15.01, step_deg))
        history = radar(10e9, 2e9, 100, 1, len(angles_rad), reference_range_m=0.0)
        phases = 4 * np.pi / C * across_m * np.outer(np.sin(angles_rad), history.frequencies_hz)
        return focus(replace(history, samples=np.exp(1j * phases), angles_rad=angles_rad))

    reason = " ".join(scan(1.5).verdict_reasons)
    assert "aliased: with steps of 1.5 deg" in reason
    again = scan(float(reason.split("Use steps of ")[1].split()[0]))
    row = abs(again.image.pixels).max(axis=1).argmax()
    assert again.verdict == "focused"
    assert again.image.cross_range_m[row] == pytest.approx(across_m, abs=0.03)


def test_folded_doppler_is_called_aliased_and_the_prf_that_is_named_would_do():
    points = np.column_stack([np.linspace(-9, 9, 30), 5 * np.sin(np.arange(30))])

    def seen(prf_hz):
        history = radar(prf_hz=prf_hz, pulses=round(0.6 * prf_hz))
        return focus(observe(history, turning(lambda t: 0.25 * t), points, snr_db=15))

    reason = seen(200).verdict_reasons[0]
    assert "aliased: with a PRF of 200 Hz" in reason
    assert seen(float(reason.split("Use a PRF of ")[1].split()[0])).verdict == "focused"


def test_the_flash_of_a_plate_on_a_turntable_is_no_interference():
    history = radar(10e9, 2e9, 64, 100, 200, reference_range_m=0.0)
    angles_rad = 0.15 * slow_time(history)
    flash = np.sinc(2 * 0.8 * np.outer(np.sin(angles_rad), history.frequencies_hz) / C)
    assert focus(replace(history, samples=flash, angles_rad=angles_rad)).verdict == "focused"


@pytest.mark.parametrize("seed", range(20))
def test_a_random_pass_is_not_both_wrong_and_called_focused(seed):
    scene = troubled.random_pass(seed, troubled.TROUBLES[2 + seed % 10])
    result = image_target(scene.history, AutoOptions(**scene.methods))
    assert (result.verdict, troubled.grade(scene, result)) != ("focused", "wrong")


def turned(points, angles_deg, *, stated=True):
    """`points` are (x, y, amplitude), about a centre at the reference range."""
    angles_rad, (x, y, amplitudes) = np.radians(angles_deg), np.transpose(points)
    history = radar(3e9, 2e9, 64, 100, len(angles_rad), reference_range_m=0.0)
    ranges_m = np.outer(np.cos(angles_rad), y) - np.outer(np.sin(angles_rad), x)
    echoes = np.exp(-4j * np.pi / C * ranges_m[:, None] * history.frequencies_hz[:, None])
    return replace(history, samples=echoes @ amplitudes, angles_rad=angles_rad if stated else None)


THREE = [(0.5, 0.3, 1), (-0.4, -0.6, 1), (0, 0, 2)]


def test_a_whole_turn_without_its_angles_is_doubted():
    history = turned(THREE, np.arange(360), stated=False)
    assert "turns widely" in image_target(history).verdict_reasons[-1]
    result = image_target(history, AutoOptions(separate_targets=False))
    assert "faint and spread out" in result.verdict_reasons[0]


@pytest.mark.parametrize(("step_deg", "verdict"), [(2, "focused"), (5, "doubtful")])
def test_a_whole_turn_in_coarse_steps_is_still_checked(step_deg, verdict):
    result = image_target(turned(THREE, np.arange(0, 360, step_deg)))
    assert result.verdict == verdict
    assert ("aliased" in result.verdict_reasons[0]) == (verdict == "doubtful")


@pytest.mark.parametrize(("half_m", "range_m"), [(0.15, 0), (0.2, 0.2), (0.1, 0.3)])
def test_a_plate_does_not_move_the_centre_of_rotation(half_m, range_m):
    plate = [(x, range_m, 0.02) for x in np.linspace(-half_m, half_m, 100)]
    result = image_target(turned(plate, np.arange(360)))
    column = abs(result.image.pixels).max(axis=0).argmax()
    assert "rotation_centre_m" not in result.estimates
    assert result.image.range_m[column] == pytest.approx(range_m, abs=0.02)


def test_a_few_sharp_points_are_tested_for_aliasing_too():
    points = np.array([(2, -1), (-0.5, 2), (0.3, 0.2), (-1.4, -2)])
    history = observe(
        radar(10e9, 1.5e9, 128, 40, 32), turning(lambda t: 0.2 * t), points, snr_db=30
    )
    assert "aliased" in " ".join(image_target(history).verdict_reasons)


def test_plane_waves_at_a_short_stated_distance_keep_their_ranges():
    history = radar(10e9, 300e6, 96, 500, 48, reference_range_m=24.0)
    x, y = np.array([5.5, 5.3, 0, 2.8, 6]), np.array([-7.5, 4.7, 10, 15, 22.5])
    angles_rad = 0.4 * slow_time(history)
    ranges_m = np.outer(np.cos(angles_rad), y) - np.outer(np.sin(angles_rad), x)
    echoes = np.exp(-4j * np.pi / C * ranges_m[:, None] * history.frequencies_hz[:, None])
    image = image_target(replace(history, samples=echoes @ [1, 0.5, 1, 1, 1])).image
    assert peak_ranges_m(image, 14) + REFERENCE_M - 24 == pytest.approx(y, abs=0.4)


def test_a_near_target_in_focus_is_not_doubted_for_its_curved_wavefronts():
    history = radar(79e9, 2e9, 96, 5000, 256, reference_range_m=15.0)
    points = scatter(40, 2.2, 1) * [0.6, 1]
    result = image_target(with_angles(history, lambda t: 0.3 * t, points, 15.0, snr_db=10))
    assert (result.steps[-1].method, result.verdict) == ("backprojection", "focused")


def test_two_points_over_half_the_prf_apart_are_both_focused():
    history = radar(10e9, 1.5e9, 180, 100, 121, reference_range_m=0.0)
    angles_rad = np.radians(np.linspace(-4, 4, 121))
    ranges_m = np.outer(np.cos(angles_rad), [2.1, 3.1]) - np.outer(np.sin(angles_rad), [-4, 3.3])
    echoes = np.exp(-4j * np.pi / C * ranges_m[:, None] * history.frequencies_hz[:, None])
    result = image_target(replace(history, samples=echoes.sum(axis=2)))
    image = result.image
    assert peak_ranges_m(image, 3) + REFERENCE_M == pytest.approx([2.1, 3.1], abs=0.1)
    # The speed is that of the image's zero Doppler.
    row, column = np.unravel_index(abs(image.pixels).argmax(), image.pixels.shape)
    speed_m_s = result.estimates["radial_speed_m_s"] - image.doppler_hz[row] * C / 10e9 / 2
    true_m_s = np.gradient(ranges_m, 0.01, axis=0)[60, int(image.range_m[column] > 2.6)]
    assert speed_m_s == pytest.approx(true_m_s, abs=0.03)


def test_a_faint_point_that_folds_is_doubted_though_it_smears_out_of_sight():
    history = radar(9.6e9, 1e9, 128, 400, 128)
    dopplers_hz, times_s = np.array([0, 330]), slow_time(history)
    ranges_m = np.array([0.8, -0.9]) - np.outer(times_s, dopplers_hz) * C / 9.6e9 / 2
    echoes = np.exp(-4j * np.pi / C * ranges_m[:, None] * history.frequencies_hz[:, None])
    assert "aliased" in verdict_of(replace(history, samples=echoes @ [1, 0.16]))


@pytest.mark.parametrize("seed", [50179, 60329])
def test_a_target_of_which_only_a_part_is_sharp_is_doubted(seed):
    scene = troubled.random_pass(seed)
    result = image_target(scene.history, AutoOptions(**scene.methods))
    assert troubled.grade(scene, result) == "wrong"
    assert "haze" in " ".join(result.verdict_reasons)


def verdict_of(history, **options):
    return " ".join(plain(history, **options).verdict_reasons)


@pytest.mark.parametrize(("share", "named"), [(0.15, False), (0.3, True)])
def test_clutter_is_named_once_its_speckle_can_pass_for_scatterers(share, named):
    assert ("spread over all ranges" in verdict_of(clutter(share))) == named


@pytest.mark.parametrize(
    "phase_rad",
    [2 * FAST**2, 5 * (FAST**3 - 0.4 * FAST), 8 * (FAST**4 - 0.6 * FAST**2)],
    ids=["quadratic", "cubic", "quartic"],
)
def test_a_bend_of_the_sweep_that_costs_a_decibel_is_named(phase_rad):
    assert "out of focus in range" in verdict_of(times(still(), np.exp(1j * phase_rad)))


def test_close_pairs_under_a_slight_bend_are_not_taken_for_wide_peaks():
    pairs = still(np.vstack([POINTS, np.add(POINTS, (0, 1.2))]))
    assert plain(times(pairs, np.exp(2j * FAST**2))).verdict == "focused"


def test_a_jerk_is_named():
    assert "Isolated scatterers" in verdict_of(times(still(), np.exp(10j * (SLOW**3 - 0.4 * SLOW))))


@pytest.mark.parametrize(("walk_cells", "named"), [(2, False), (3, True)])
def test_a_second_target_is_named_once_it_walks_out_of_its_main_lobe(walk_cells, named):
    walk = np.exp(1j * np.pi / 2 * walk_cells * SLOW * FAST)
    other = still([(-30, 44)], 1.2, snr_db=200).samples * walk
    history = replace(still(), samples=still().samples + other)
    assert ("A part of the image is out of focus" in verdict_of(history)) == named


def test_a_blurred_part_is_found_behind_twenty_brighter_points():
    part = still([(-50, 50), (-10, 54), (30, 46)], snr_db=200).samples * np.exp(6j * SLOW**2)
    sharp = still(scatter(20, 80, 0))
    assert "Isolated scatterers" in verdict_of(replace(sharp, samples=sharp.samples + part))


@pytest.mark.parametrize(("count", "snr_db", "doubted"), [(2, 33, True), (4, 30, False)])
def test_faint_points_at_several_ranges_cannot_be_lined_up_noise(count, snr_db, doubted):
    history = still(POINTS[:count], snr_db=snr_db)
    reasons = verdict_of(history, align="subinteger", autofocus="phase-entropy")
    assert ("lined up noise" in reasons) == doubted


def test_a_point_in_the_middle_of_six_range_cells_is_not_at_their_end():
    assert plain(still([(0, 0)], cells=6)).verdict == "focused"


@pytest.mark.parametrize(("bandwidth_hz", "doubted"), [(1.5e9, True), (2.5e9, False)])
def test_a_sharp_point_at_the_end_of_doppler_is_believed_if_an_alias_would_walk_far(
    bandwidth_hz, doubted
):
    """One PRF would walk 19 cells, or 32."""
    history, points = radar(10e9, bandwidth_hz, 128, 200, 128), [(0, 0), (13.6, 1)]
    history = with_angles(history, lambda t: 0.1 * t, points, 4000, snr_db=20)
    assert ("may be aliased" in verdict_of(history, former="polar")) == doubted


def test_a_faint_floor_under_many_points_is_named():
    floor = sum(in_cell(noise((128,), 99 + cell), cell) for cell in range(-20, 20))
    assert "faint and spread out" in verdict_of(plus(still(scatter(40, 70, 1)), floor, 0.11))


def test_without_range_walk_the_prf_that_is_named_holds_a_target_that_folds_once():
    cells = np.linspace(-125, 125, 9)  # of 128 to a PRF of 400 Hz
    reason = verdict_of(still(np.column_stack([cells, cells / 5])))
    assert float(reason.split("Use a PRF of ")[1].split()[0]) > np.ptp(cells) / 128 * 400
