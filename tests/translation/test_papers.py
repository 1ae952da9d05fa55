"""What the papers found, found again."""

import numpy as np
import pytest
from scipy import fft

from processing import PhaseHistory, align, autofocus, compensate

from .scenes import STEPPED, X_BAND, Radar, faint_jet, noise, point, residual_rad, scene, trawler

CELL_M = 0.5


def share_astray(moving, motion):
    return np.mean(np.abs(moving.error_m(motion)) > CELL_M)


def two_profiles(first, second):
    frequencies_hz = Radar(cells=len(first)).frequencies_hz
    return PhaseHistory(fft.fft([first, second]), frequencies_hz, [0.0, 0.01])


@pytest.mark.parametrize("seed", range(3))
def test_scintillation_defeats_peak_tracking(seed):
    moving = scene(seed, target=trawler)
    assert share_astray(moving, align.peak(moving.history)) > 0.2
    assert share_astray(moving, align.subinteger(moving.history)) < 0.05


def test_adjacent_correlation_accumulates_error_and_the_running_reference_does_not():
    errors = {align.adjacent: [], align.subinteger: []}
    for seed in range(4):
        moving = scene(seed, target=trawler, radar=Radar(pulses=256))
        for method, rows in errors.items():
            rows.append(moving.error_m(method(moving.history)) / CELL_M)

    def drift(method, lag):
        rows = np.array(errors[method])
        return np.sqrt(np.mean((rows[:, lag:] - rows[:, :-lag]) ** 2))

    assert drift(align.adjacent, 200) > 4 * drift(align.adjacent, 2)
    assert drift(align.subinteger, 200) < 2 * drift(align.subinteger, 2)
    assert drift(align.subinteger, 200) < drift(align.adjacent, 200) / 2


def test_whole_bin_alignment_leaves_doppler_ghosts():
    """At 20 cells a second, the sawtooth left over puts a ghost every 20 Hz."""
    moving = scene(target=point, radar=Radar(pulses=200), path=(20 * CELL_M,), snr_db=40)

    def ghost_db(aligned):
        samples = autofocus.phase_entropy(aligned.history).history.samples
        power = (np.abs(fft.fft2(samples * np.hanning(200)[:, None])) ** 2).sum(axis=1)
        return 10 * np.log10(power[[20, -20]].mean() / power[0])

    fine_db = ghost_db(align.subinteger(moving.history))
    for coarse in (
        align.subinteger(moving.history, whole_bins=True),
        align.profile_entropy(moving.history),
    ):
        assert ghost_db(coarse) > -15 > fine_db + 20


@pytest.mark.parametrize(
    ("first", "second", "cells"),
    [
        pytest.param([3, 0.25, 0.5, 1, 0, 0, 0], [0, 0, 0, 3, 0.25, 0.5, 1], 3, id="figure 20"),
        pytest.param([3.1, 1, 0, 0], [0, 3, 1.1, 0], 1, id="figure 24"),
    ],
)
def test_subinteger_aligns_the_counter_examples(first, second, cells):
    history = two_profiles(np.pad(first, 4), np.pad(second, 4))
    shift_m = np.diff(align.subinteger(history).radial_range_m)[0]
    assert shift_m / history.range_cell_m == pytest.approx(cells, abs=0.05)


def test_subinteger_follows_ten_centimetres_of_vibration_and_global_does_not():
    moving = scene(target=trawler, radar=Radar(bandwidth_hz=500e6), jitter_m=0.1)
    assert moving.error_m(align.subinteger(moving.history)).std() < 0.03
    assert moving.error_m(align.global_range(moving.history)).std() > 0.08


@pytest.mark.parametrize("seed", range(2))
def test_two_steps_fail_at_low_snr_where_the_joint_correction_holds(seed):
    moving = faint_jet(seed, -14)
    two_steps = compensate(moving.history, align="profile-entropy", autofocus="phase-entropy")
    joint = compensate(moving.history, autofocus="joint-entropy")
    assert moving.excess(two_steps) > 1
    assert moving.excess(joint) < 0.1
    assert joint.estimates["polynomial_order"] == 4
    assert np.abs(moving.error_m(joint)).max() < 0.2


def test_berizzi_s_ranking_on_a_stepped_radar():
    """The parametric methods beat PGA, and PGA beats the prominent point."""

    def excess(method):
        scenes = (scene(seed, radar=STEPPED, path=(20, 1), rate_rad_s=0.012) for seed in range(4))
        return np.mean([s.excess(compensate(s.history, autofocus=method)) for s in scenes])

    assert max(excess("contrast"), excess("entropy")) < excess("pga") < excess("dominant-scatterer")


def test_pga_recovers_a_phase_that_is_random_from_pulse_to_pulse():
    rng = np.random.default_rng(0)
    image = 0.02 * noise(rng, (128, 128))
    image[rng.integers(-20, 20, 60), rng.integers(0, 128, 60)] += noise(rng, 60) * 3
    error = np.exp(2j * np.pi * rng.random(128))
    samples = fft.ifft2(image) * error[:, None]
    history = PhaseHistory(samples, X_BAND.frequencies_hz, X_BAND.times_s)

    left = np.vecdot(samples, autofocus.pga(history).history.samples) * error
    assert residual_rad(left) < 0.1
