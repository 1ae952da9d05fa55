from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from scipy import signal
from scipy.io import loadmat

from processing import Former, PhaseHistory, Window, entropy, focus, formers, range_profiles
from processing._rotation import Rotation

from . import references
from .scenes import UNTOUCHED, C, match, observe, peak_near, radar, scatter, slow_time, turning

FORMERS = get_args(Former)
WIDE_ANGLE = formers.keystone, formers.polar, formers.backprojection, formers.subaperture


def one_point(range_m, speed_m_s, amplitude=1.0, **options):
    return observe(radar(**options), lambda _, t: range_m + speed_m_s * t, [None], amplitude)


def with_angles(history, angle_rad, points, centre_m, **options):
    seen = observe(history, turning(angle_rad, centre_m), points, **options)
    return replace(seen, angles_rad=angle_rad(slow_time(history)))


@pytest.mark.parametrize("former", FORMERS)
@pytest.mark.parametrize("sweep", [0, 1, -1])
def test_a_point_has_its_amplitude_range_and_signed_doppler(former, sweep):
    # The sweep fills the pulse interval, so 95 Hz of Doppler looks like a third of a range cell.
    history = one_point(
        4003.3, -1.5, 2.0, bandwidth_hz=60e6, cells=16, pulses=64, step_interval_s=sweep / 300 / 16
    )
    image = focus(history, former=former, oversample=4, **UNTOUCHED).image
    doppler_hz, range_m, amplitude = peak_near(image, 95, 4003.3, axis="doppler_hz")
    assert doppler_hz == pytest.approx(2 * 1.5 * 9.5e9 / C, abs=0.6)
    assert range_m == pytest.approx(4003.3, abs=0.03 * history.range_cell_m)
    assert amplitude == pytest.approx(2, rel=0.12 if former == "rspwvd" else 0.02)
    assert image.pixels.dtype == np.complex64


@pytest.mark.parametrize("former", FORMERS)
def test_a_target_across_both_edges_comes_in_one_piece(former):
    history = radar(bandwidth_hz=100e6, cells=48, pulses=64)
    edge_m, edge_m_s = history.range_window_m / 2, 150 * history.wavelength_m / 2
    points = [(edge_m - 6, edge_m_s - 0.3), (edge_m + 3, edge_m_s + 0.2)]
    history = observe(history, lambda point, t: 4000 + point[0] - point[1] * t, points)
    image = focus(history, former=former, **UNTOUCHED).image
    rows, columns = np.nonzero(abs(image.pixels) > 0.4 * abs(image.pixels).max())
    assert np.ptp(image.range_m[columns]) < 14
    assert np.ptp(image.doppler_hz[rows]) < 70


@pytest.mark.parametrize("window", get_args(Window))
def test_windows_keep_the_peak_and_have_the_sidelobes_of_scipys(window):
    profiles, range_m = range_profiles(
        one_point(4000, 0, 3.0, pulses=1), window=window, oversample=16
    )
    name = {"none": "boxcar", "taylor": ("taylor", 5, 35)}.get(window, window.replace("-", ""))
    theirs = abs(np.fft.fft(signal.get_window(name, 960), 16 * 960))

    def sidelobe_db(values):
        return 20 * np.log10(values[signal.argrelmax(values[: 16 * 40])].max() / values[0])

    ours = abs(profiles[0, range_m >= 4000])
    assert ours[0] == pytest.approx(3, rel=1e-4)
    assert sidelobe_db(ours) == pytest.approx(sidelobe_db(theirs), abs=0.5)


@pytest.mark.parametrize("oversample", [1, 2.5])
def test_oversample_is_the_least_number_of_pixels_in_a_cell(oversample):
    history = one_point(4000, 0, cells=53, pulses=67)
    image = formers.range_doppler(history, oversample=oversample).image
    assert 1 <= history.range_cell_m / np.diff(image.range_m).mean() / oversample < 1.1
    assert 1 <= 300 / 67 / np.diff(image.doppler_hz).mean() / oversample < 1.1


@pytest.mark.parametrize(("start_rate", "shift"), [(0.9, 0), (-0.7, 5.5)])
def test_modified_fourier_is_wangs_matrix(start_rate, shift):
    history = observe(radar(cells=32, pulses=64), turning(lambda t: 0.05 * t), scatter(5, 4, 0))
    matrix = references.wang_matrix(64, 1 / 300, start_rate, shift)
    printed = matrix @ references.centred_profiles(history) / 64
    formed = formers.modified_fourier(
        history,
        window="none",
        oversample=1,
        relative_chirp_rate_per_s=start_rate / (1 + 0.5 * start_rate * 64 / 300),
        doppler_focus_hz=-shift * 300 / 64,
    )
    assert abs(formed.image.pixels - printed).max() < 1e-3 * abs(printed).max()


@pytest.mark.parametrize("rate", [0.8, -1.2])
def test_modified_fourier_finds_the_chirp_rate_and_the_focus(rate):
    turn = turning(lambda t: 0.04 * (t + rate / 2 * t**2), drift_m=lambda t: -0.2 * t)
    history = observe(radar(bandwidth_hz=300e6, cells=64), turn, scatter(20, 18, 1), snr_db=10)
    formed = formers.modified_fourier(history)
    assert formed.estimates["relative_chirp_rate_per_s"] == pytest.approx(rate, rel=0.08)
    assert formed.estimates["doppler_focus_hz"] == pytest.approx(
        0.4 / history.wavelength_m, abs=1.5
    )
    assert entropy(formed.image.pixels) < entropy(formers.range_doppler(history).image.pixels) - 0.4


@pytest.fixture(scope="module")
def chirping():
    """Doppler rises by 190 Hz a second."""
    history = radar(bandwidth_hz=20e6, cells=8)
    return observe(history, lambda _, t: 4000 - 95 * history.wavelength_m / 2 * t**2, [None])


@pytest.mark.parametrize("former", [formers.stft, formers.spwvd, formers.rspwvd])
@pytest.mark.parametrize("after_s", [-0.12, 0.1])
def test_time_frequency_images_show_the_doppler_of_their_instant(chirping, former, after_s):
    image = former(chirping, time_s=chirping.times_s[96] + after_s).image
    assert image.doppler_hz[abs(image.pixels).max(axis=1).argmax()] == pytest.approx(
        190 * after_s, abs=2.5
    )


def test_reassignment_sharpens_a_chirp(chirping):
    smoothed, reassigned = formers.spwvd(chirping).image, formers.rspwvd(chirping).image
    assert entropy(reassigned.pixels) < entropy(smoothed.pixels) - 0.7


def test_spwvd_is_the_double_sum():
    history = observe(
        radar(cells=8, pulses=96), turning(lambda t: 0.1 * t + 0.2 * t**2), [(-2, 0), (3, 0)]
    )
    image = formers.spwvd(history, window="none", lag_length=0.8, smoothing_length=0.2).image
    sigma = 96 / 5 * 2**0.5
    printed = references.spwvd(
        history.samples.mean(axis=1), 48, image.doppler_hz / 300, 0.8 * sigma, 0.2 * sigma
    )
    ours = abs(image.pixels[:, abs(image.range_m - 4000).argmin()]) ** 2
    assert ours / ours.max() == pytest.approx(np.maximum(printed, 0) / printed.max(), abs=3e-3)


@pytest.mark.parametrize(
    ("former", "options", "words"),
    [
        (formers.stft, {"time_s": 0.1}, "within the dwell, 100 s"),
        (formers.stft, {"length": 0}, "length is a share"),
        (formers.spwvd, {"smoothing_length": 0.9}, "at most half"),
        (formers.polar, {"rotation": Rotation(np.zeros(3), 0.1)}, "describes 3 pulses"),
    ],
)
def test_bad_options_are_named(chirping, former, options, words):
    with pytest.raises(ValueError, match=words):
        former(chirping, **options)


@pytest.mark.parametrize("former", WIDE_ANGLE)
@pytest.mark.parametrize("step_interval_s", [0, 3e-5])
def test_known_angles_put_points_that_cross_cells_in_their_places(former, step_interval_s):
    points, amplitudes = scatter(9, 8, 2), np.linspace(1, 2, 9)
    history = radar(bandwidth_hz=1e9, step_interval_s=step_interval_s)
    history = with_angles(
        history, lambda t: 0.18 * t + 0.04 * t**2, points, 4000, amplitudes=amplitudes
    )
    levels_db, errors_m = match(former(history).image, points, 4000)
    assert levels_db == pytest.approx(20 * np.log10(amplitudes), abs=0.2)
    assert errors_m.max() < 0.01


def test_backprojection_is_the_plain_sum_close_to_the_antenna():
    points = scatter(6, 1.6, 3)
    history = radar(bandwidth_hz=2e9, cells=48, pulses=160, reference_range_m=4.0)
    history = with_angles(history, lambda t: 1.1 * t, points, 4.0)
    image = formers.backprojection(history, window="none").image
    rows, columns = np.unravel_index(np.argsort(abs(image.pixels), None)[-60:], image.pixels.shape)
    exact = references.backproject(history, image.cross_range_m[rows], image.range_m[columns])
    assert abs(image.pixels[rows, columns]) == pytest.approx(abs(exact), abs=0.01)
    assert np.median(match(formers.polar(history).image, points, 4.0)[0]) < -1


@pytest.fixture(scope="module")
def scan():
    """A full circle about a centre 5 m from the antenna, 0.3 m short of the reference range."""
    points = scatter(6, 0.8, 4)
    history = radar(bandwidth_hz=2e9, cells=40, pulses=540, prf_hz=10, reference_range_m=5.3)
    return with_angles(history, lambda t: np.pi + t * np.pi / 27, points, 5.0, snr_db=10), points


@pytest.mark.parametrize("order", ["forward", "backward", "stop and go"])
def test_a_full_circle_is_imaged_in_the_targets_coordinates(scan, order):
    history, points = scan
    if order == "backward":
        history = replace(
            history, samples=history.samples[::-1], angles_rad=history.angles_rad[::-1]
        )
    if order == "stop and go":
        stop, pulse = np.divmod(np.arange(2 * history.pulses), 2)
        history = replace(
            history,
            samples=history.samples[stop],
            angles_rad=history.angles_rad[stop],
            times_s=stop + pulse * 1e-4,
        )
    result = focus(history, oversample=4)
    levels_db, errors_m = match(result.image, points, 5.0)
    assert result.steps[-1].method == "backprojection"
    assert result.estimates["rotation_centre_m"] == pytest.approx(5.0, abs=0.003)
    assert abs(levels_db).max() < 0.4
    assert errors_m.max() < 0.002


@pytest.mark.parametrize("former", [formers.keystone, formers.subaperture])
def test_narrow_angle_formers_refuse_a_full_circle(scan, former):
    with pytest.raises(ValueError, match="use polar or backprojection"):
        former(scan[0])


def test_the_gotcha_car_park_is_one_sharp_scene_and_gives_away_its_aperture(measured):
    files = sorted((measured / "gotcha").glob("*.mat"))
    parts = [loadmat(path, simplify_cells=True)["data"] for path in files]
    angles_rad = np.radians(np.hstack([part["th"] for part in parts]))
    samples = np.hstack([part["fp"] for part in parts]).T
    history = PhaseHistory(
        samples, parts[0]["freq"], np.arange(len(samples)) / 100, parts[0]["r0"][0]
    )
    known = focus(replace(history, angles_rad=angles_rad))
    assert known.after.entropy < known.before.entropy - 1.4
    assert known.after.peak_db > known.before.peak_db + 7
    blind = focus(history, former="polar", **UNTOUCHED)
    assert blind.estimates["aspect_change_rad"] == pytest.approx(np.ptp(angles_rad), rel=0.02)


def test_the_model_aircraft_turns_about_its_reference_range(measured):
    samples = loadmat(measured / "thz/Experiment_data_airplane.mat")["Sig"].T
    history = PhaseHistory(samples, 215.184e9 + 25.638e6 * np.arange(500), np.arange(300) / 2000)
    result = focus(replace(history, angles_rad=np.radians(0.01125) * np.arange(300)))
    assert result.steps[-1].method == "polar"
    assert result.after.peak_db > result.before.peak_db - 0.5
