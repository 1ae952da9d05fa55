"""Static echoes go where they hide a mover, and stay where they are a part of the target."""

from dataclasses import replace

import numpy as np
import pytest

from processing import AutoOptions, image_target, select_data

from ..grid import peak_ranges_m
from ..rotating import C, noise, observe, radar, scatter, slow_time, turning

ROADSIDE = radar(2.4e9, 150e6, 160, 25, 128, reference_range_m=80.0, range_wraps=False)
SOLVER = radar(10e9, 1.5e9, 180, 100, 120, reference_range_m=2000.0)


def roadside(speed_m_s, leak):
    """`leak` is the amplitude, at each pulse, of an echo from 2 m."""
    vehicle = observe(ROADSIDE, lambda _, t: 75 + speed_m_s * t, [None], snr_db=15)
    leakage = observe(ROADSIDE, lambda *_: np.full((1, 1), 2.0), [None]).samples
    return replace(vehicle, samples=vehicle.samples + np.reshape(leak, (-1, 1)) * leakage)


def turned(points, amplitudes):
    return observe(SOLVER, turning(lambda t: 0.115 * t, 2000), points, np.array(amplitudes))


TIMES_S = slow_time(ROADSIDE)
LEAKS = {
    "steady": 30 + 0 * TIMES_S,
    "wavering": 30 * np.exp(0.2j * np.sin(3 * TIMES_S)),
    "wandering": 30 * np.exp(2.5j * TIMES_S),
    "noisy": 30 + 3 * noise((128,)),
    "weak": 1.7 + 0 * TIMES_S,
}


@pytest.mark.parametrize("speed_m_s", [-14.0, 9.0])
@pytest.mark.parametrize("leak", LEAKS)
def test_the_mover_is_the_target_and_has_one_speed(leak, speed_m_s):
    result = image_target(roadside(speed_m_s, LEAKS[leak]))
    speeds = {value for name, value in result.estimates.items() if name.endswith("speed_m_s")}
    assert len(speeds) == 1
    assert speeds.pop() == pytest.approx(speed_m_s, abs=0.2)
    assert result.image.range_m[abs(result.image.pixels).max(axis=0).argmax()] == pytest.approx(
        75, abs=1
    )
    assert result.image.range_m[0] >= 0


def test_two_bushes_that_sway_apart_are_notched_out():
    history = roadside(12, 20 * np.exp(0.3j * np.sin(3 * TIMES_S)))
    bush = observe(ROADSIDE, lambda _, t: 30 + 0.004 * np.sin(5 * t), [None], 15.0)
    selection = select_data(replace(history, samples=history.samples + bush.samples), AutoOptions())
    assert np.mean(abs(selection.gated.samples) ** 2) == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize("strength", [1.5, 3, 30])
def test_a_strong_scatterer_on_the_axis_stays_among_those_that_turn_about_it(strength):
    result = image_target(turned([(0, 0), (4, -3), (-2, 2)], [strength, 1, 1]))
    assert not result.selection.clutter_removed
    assert abs(peak_ranges_m(result.image, 1)) == pytest.approx([0], abs=0.1)


def test_it_stays_beside_one_other_that_focuses_as_well():
    result = image_target(turned([(0, 0), (4, -3)], [1.5, 1]))
    assert peak_ranges_m(result.image) == pytest.approx([-3, 0], abs=0.1)
    assert "--remove-clutter" in result.notes[0]


def slow_mover(strength):
    history = observe(SOLVER, lambda _, t: 2003 + 0.45 * t + 0.1 * t**2, [None], snr_db=20)
    return replace(history, samples=history.samples + strength)


def test_leakage_far_above_a_slow_mover_goes_with_a_note():
    result = image_target(slow_mover(12))
    assert peak_ranges_m(result.image) == pytest.approx([3], abs=0.1)
    assert "at 2000 m was removed" in result.notes[0]
    assert result.verdict == "focused"


def test_an_echo_that_could_be_either_is_removed_only_with_a_doubt():
    result = image_target(slow_mover(7))
    assert peak_ranges_m(result.image) == pytest.approx([3], abs=0.1)
    assert result.verdict == "doubtful"
    assert "--keep-clutter" in result.verdict_reasons[0]


@pytest.mark.parametrize("remove", [False, True])
def test_a_stated_choice_stands(remove):
    history = roadside(10, LEAKS["steady"]) if not remove else turned([(0, 0), (4, -3)], [2, 1])
    selection = select_data(history, AutoOptions(remove_clutter=remove))
    assert (selection.clutter_removed, selection.reasons["clutter"]) == (remove, "as stated")


def fmcw_road(speed_m_s, start_m, prf_hz, *, duty=0.5, amplitude=1.0):
    """A 24 GHz FMCW radar with wavering leakage at 3 m, and a car that moves during each ramp."""
    history = radar(
        24e9, 200e6, 64, prf_hz, 128, step_interval_s=duty / prf_hz / 64, reference_range_m=24.0
    )
    times_s = history.times_s[:, None] - history.times_s[0]
    times_s = times_s + (np.arange(64) - 32) * history.step_interval_s

    def echo(range_m):
        return np.exp(-4j * np.pi / C * history.frequencies_hz * (range_m - 24))

    waver = np.convolve(noise((147,), 3), np.ones(20) / 20**0.5, "valid")[:, None]
    car = echo(start_m + speed_m_s * times_s) + 0.6 * echo(start_m + 1.5 + speed_m_s * times_s)
    samples = 20 * (1 + 0.07 * waver) * echo(3) + amplitude * car + 0.02 * noise((128, 64), 4)
    return replace(history, samples=samples)


@pytest.mark.parametrize(("speed_m_s", "prf_hz"), [(12, 1000), (1.4, 200)])
def test_a_mover_that_crosses_few_cells_is_still_the_target(speed_m_s, prf_hz):
    result = image_target(fmcw_road(speed_m_s, 20, prf_hz))
    assert result.selection.clutter_removed
    speeds = {value for name, value in result.estimates.items() if name.endswith("speed_m_s")}
    assert list(speeds) == pytest.approx([speed_m_s], rel=0.03)


def test_leakage_alone_is_kept():
    assert not image_target(fmcw_road(0, 20, 200, amplitude=0)).selection.clutter_removed


def test_a_mover_at_a_blind_speed_is_not_given_the_speed_of_the_leakage():
    estimates = image_target(fmcw_road(10, 10, 200, duty=0.1, amplitude=0.3)).estimates
    assert estimates["track_speed_m_s"] == pytest.approx(10, rel=0.15)


@pytest.mark.parametrize("duty", [0.5, 1])
def test_a_track_starts_where_the_car_was_although_the_sweep_shifts_its_echo(duty):
    result = image_target(fmcw_road(-14, 35, 200, duty=duty))
    assert 34.5 < result.estimates["track_start_m"] < 37


@pytest.mark.parametrize(("amplitude", "removed"), [(0.27, True), (0.42, False)])
def test_a_faint_echo_that_moves_the_other_way_does_not_put_leakage_on_the_axis(amplitude, removed):
    """It has 7 % of the energy that moves, or 15 %."""
    history = turned([(0, 0), (4, -3), (-2, 2)], [30, 1, amplitude])
    assert select_data(history, AutoOptions()).clutter_removed == removed


@pytest.mark.parametrize(("mover_m", "removed"), [(6, False), (10, True)])
def test_a_static_echo_is_leakage_if_a_slow_mover_is_too_far_off_to_be_its_part(mover_m, removed):
    history = radar(24e9, 1e9, 128, 200, 128, reference_range_m=10.0, range_wraps=False)
    points = [(5, 0), (mover_m, 0.1)]
    history = observe(history, lambda p, t: p[0] + p[1] * t, points, [30, 1], snr_db=50)
    assert select_data(history, AutoOptions()).clutter_removed == removed


def beside_static(places, speed_m_s, static_m):
    """Scatterers that turn and creep past static ones, which have as much energy between them."""
    history = radar(10e9, 500e6, 128, 500, 256, reference_range_m=300.0)
    creeping = turning(lambda t: 0.07 * t, 300, lambda t: speed_m_s * t)
    mover = observe(history, creeping, places, snr_db=15).samples
    level = (len(places) / len(static_m)) ** 0.5
    static = observe(history, lambda range_m, t: 300 + range_m + 0 * t, static_m, level).samples
    return replace(history, samples=mover + static)


@pytest.mark.parametrize("static_m", [[-15.0], np.linspace(-12, 14, 9)])
@pytest.mark.parametrize("speed_m_s", [-0.8, 1.2])
def test_static_echoes_go_that_stand_clear_of_a_vehicle_too_slow_for_a_track(speed_m_s, static_m):
    result = image_target(beside_static(scatter(16, 6, 0), speed_m_s, static_m))
    assert result.selection.clutter_removed and "--keep-clutter" in result.notes[0]
    assert result.targets[0].speed_m_s == pytest.approx(speed_m_s, abs=0.1)


def test_the_hull_of_a_compensated_ship_stays_under_its_superstructure():
    above = scatter(16, 6, 0) + np.array([4, 0])
    history = beside_static(above, 0, np.linspace(-14, 14, 15))
    assert not select_data(history, AutoOptions()).clutter_removed


def test_two_scatterers_far_off_the_axis_have_no_size_to_judge_a_static_one_by():
    history = beside_static([(14, 3), (15, -2)], 0, [0.0])
    assert not select_data(history, AutoOptions()).clutter_removed
