"""The estimators and the correction, on echoes from closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from processing import PhaseHistory
from processing.calibration import (
    Imbalance,
    Reference,
    Response,
    correct,
    estimate_imbalance,
    estimate_response,
    find_echo,
    point_response,
    subtract_background,
)

C = 299_792_458.0
BAND_HZ = 9.5e9 + 4e6 * np.arange(250)
PLATE = Reference("plate", 0.1, 20.0)
FLAWS = Response(
    BAND_HZ,
    gain_db=3 + np.sin(BAND_HZ / 25e6),
    phase_rad=0.2 * np.cos(BAND_HZ / 17e6),
    sweep_error_hz=3e6 * (1 - np.linspace(-1, 1, 250) ** 2),
    delay_s=11e-9,
)


def waves(ranges_m, amplitudes, frequencies_hz=BAND_HZ):
    """About a reference range of 20 m."""
    phases = np.outer(np.subtract(ranges_m, 20), frequencies_hz) * (-4j * np.pi / C)
    return np.asarray(amplitudes) @ np.exp(phases)


def flawed(ranges_m, amplitudes_m):
    """The formula in the documentation of `Response`."""
    ranges_m = np.atleast_1d(ranges_m)[:, None]
    turns = (BAND_HZ + FLAWS.sweep_error_hz) * (2 * ranges_m / C + FLAWS.delay_s) - BAND_HZ * 40 / C
    echoes = np.asarray(amplitudes_m) / ranges_m**2 * np.exp(-2j * np.pi * turns)
    return echoes.sum(axis=0) * 10 ** (FLAWS.gain_db / 20) * np.exp(1j * FLAWS.phase_rad)


def pulses(samples, count=1, noise=0.0, seed=0):
    noises = np.random.default_rng(seed).normal(size=(count, 2 * len(BAND_HZ))).view(complex)
    return PhaseHistory(samples + noise * noises / np.sqrt(2), BAND_HZ, np.arange(count), 20.0)


def test_a_dense_target_is_restored_at_every_frequency():
    random = np.random.default_rng(1)
    ranges_m = random.uniform(15, 25, 200)
    amplitudes_m = random.normal(size=400).view(complex)
    fixed = correct(pulses(flawed(ranges_m, amplitudes_m[:, None])), FLAWS, 13, 27)
    truth = waves(ranges_m, amplitudes_m, fixed.frequencies_hz)
    assert fixed.range_window_m == pytest.approx(14, abs=0.15)
    assert np.linalg.norm(fixed.samples[0] - truth) < 0.01 * np.linalg.norm(truth)


def test_what_lies_outside_the_gate_is_dropped():
    fixed = correct(pulses(flawed([12, 21], [[10], [1]])), FLAWS, 17, 23)
    assert np.abs(fixed.samples[0] - waves([21], [1], fixed.frequencies_hz)).max() < 0.02


def test_a_response_is_found_from_a_plate():
    loaded = pulses(flawed(20, PLATE.amplitude_m(BAND_HZ)))
    echo = find_echo(pulses(0 * BAND_HZ), loaded)
    found = estimate_response(loaded, echo, PLATE, zero_beat_m=0)
    assert found.gain_db == pytest.approx(FLAWS.gain_db, abs=0.01)
    assert found.delay_s == pytest.approx(11e-9, abs=5e-12)
    assert found.sweep_error_hz == pytest.approx(FLAWS.sweep_error_hz, abs=3e4)


def test_the_gate_keeps_multipath_out_of_the_response():
    loaded = pulses(waves([20, 23], [1, 0.1]) * PLATE.amplitude_m(BAND_HZ))
    echo = find_echo(pulses(0 * BAND_HZ), loaded)
    assert np.ptp(estimate_response(loaded, echo, PLATE).gain_db) > 1.5
    assert np.ptp(estimate_response(loaded, echo, PLATE, gate_m=2).gain_db) < 0.05


def test_a_response_with_a_hole_is_refused():
    loaded = pulses(waves([20], [1]) * (np.abs(BAND_HZ - 10.2e9) > 6e7))
    with pytest.raises(ValueError, match=r"hole of \d+ dB at 10\.[12]"):
        estimate_response(loaded, find_echo(pulses(0 * BAND_HZ), loaded), PLATE)


ROOM = waves([9, 17, 26], [1, 2, 1])


@pytest.mark.parametrize(
    ("empty", "loaded", "cause"),
    [
        (ROOM, ROOM, "absent"),
        (ROOM, ROOM * 1.05 * np.exp(0.1j), "absent"),  # the radar has drifted
        (ROOM + waves([20], [1]), ROOM, "absent"),  # the two were swapped
        (ROOM, ROOM + waves([20], [0.01]), "too weak: 2. dB"),
        (ROOM, ROOM + waves([38.6], [1]), "runs off the end"),
    ],
)
@pytest.mark.parametrize("count", [1, 16])
def test_a_poor_reference_is_refused(empty, loaded, cause, count):
    noise = 0.006 * np.sqrt(count)
    with pytest.raises(ValueError, match=cause):
        find_echo(pulses(empty, count, noise, 1), pulses(loaded, count, noise, 2))


def test_silence_holds_no_reference():
    with pytest.raises(ValueError, match="absent"):
        find_echo(pulses(0 * BAND_HZ, 4), pulses(0 * BAND_HZ, 4))


def test_a_background_is_carried_over_to_other_frequencies():
    other_hz = 9.51e9 + 7e6 * np.arange(140)
    scene = PhaseHistory(waves([17, 26], [2, 1], other_hz)[None], other_hz, [0], 20.0)
    assert np.abs(subtract_background(scene, pulses(ROOM)).samples).max() < 0.02


def unbalanced(range_m):
    """What a front end of frequency steps makes of I + jQ, and of I - jQ."""
    phase = 4 * np.pi * BAND_HZ * range_m / C
    mixed = np.cos(phase) + 1j * 10 ** (0.8 / 20) * np.sin(phase - 0.07)
    return mixed, pulses(mixed.conj()), pulses(mixed)


def test_an_imbalance_is_found_and_undone():
    mixed, echo, mirrored = unbalanced(8.0)
    found = estimate_imbalance(echo, mirrored)
    assert (found.gain_db, found.phase_rad) == pytest.approx((0.8, -0.07), abs=1e-3)
    assert np.abs(found.balanced(mixed)) == pytest.approx(1, abs=1e-3)
    assert Imbalance().balanced(mixed) == pytest.approx(mixed)


@pytest.mark.parametrize("cells", [0, 0.4, 2])
def test_an_echo_on_its_own_mirror_image_gives_no_imbalance(cells):
    assert estimate_imbalance(*unbalanced(C / 16e6 + 0.15 * cells)[1:]) is None


def test_the_figures_of_a_sinc():
    point = pulses(waves([21.234], [2]))
    found = point_response(point, "none")
    assert found.range_m == pytest.approx(21.234, abs=1e-3)
    assert found.peak_db == pytest.approx(6.02, abs=0.01)
    assert found.width_m == pytest.approx(0.886 * point.range_cell_m, rel=2e-3)
    assert found.peak_sidelobe_db == pytest.approx(-13.26, abs=0.03)
    assert found.integrated_sidelobe_db == pytest.approx(-9.68, abs=0.03)
    assert np.isnan([found.snr_db, found.phase_jitter_deg]).all()


def test_noise_and_jitter_are_told_apart():
    steady = pulses(waves([21], [1]), 400, noise=0.1)
    jitter = np.exp(1j * np.radians(np.random.default_rng(3).normal(0, 4, (400, 1))))
    found = point_response(replace(steady, samples=steady.samples * jitter), "hann")
    assert found.snr_db == pytest.approx(20 + 10 * np.log10(400 * 250 / 1.5), abs=0.3)
    assert found.phase_jitter_deg == pytest.approx(4, abs=0.4)
