from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from scipy import fft

from processing import (
    AlignMethod,
    AutofocusMethod,
    AutoOptions,
    PhaseHistory,
    autofocus,
    compensate,
)
from processing._auto._compensate import other_way_round

from ..grid import still
from ..translating import (
    STEPPED,
    X_BAND,
    Radar,
    noise,
    point,
    scene,
)

ALIGN = [name for name in get_args(AlignMethod) if name not in ("auto", "none")]

AUTOFOCUS = [name for name in get_args(AutofocusMethod) if name != "none"]

EVERY = [{"align": name} for name in ALIGN] + [{"autofocus": name} for name in AUTOFOCUS]

every_method = pytest.mark.parametrize("methods", EVERY, ids=lambda m: next(iter(m.values())))


def brightest(history):
    """Doppler in cells and absolute range of the strongest pixel."""
    pulses, cells = history.samples.shape
    image = np.abs(fft.ifft(fft.fft(history.samples, 8 * pulses, axis=0), 8 * cells))
    row, column = np.unravel_index(image.argmax(), image.shape)
    range_m = fft.fftfreq(8 * cells)[column] * history.range_window_m
    return fft.fftfreq(8 * pulses)[row] * pulses, history.reference_range_m + range_m


def test_known_angles_are_left_alone_however_the_scan_paused():
    history = scene(path=(0,), rate_rad_s=0.3).history
    times_s = np.cumsum(np.where(np.arange(128) % 16, 1e-3, 3600))
    history = replace(history, angles_rad=0.3 * history.times_s, times_s=times_s)
    motion = compensate(history)
    assert motion.history is history
    assert motion.target_found


@pytest.mark.parametrize("name", ALIGN)
def test_an_alignment_follows_a_point_round_the_edge_of_the_window(name):
    moving = scene(target=point, path=(130, 4), snr_db=20)
    motion = compensate(moving.history, align=name, autofocus="none")
    assert np.ptp(moving.range_m) > moving.history.range_window_m
    assert np.abs(moving.error_m(motion)).max() < (
        0.3 if name in ("profile-entropy", "adjacent") else 0.1
    )
    assert [step.method for step in motion.steps] == [name]


@pytest.mark.parametrize("name", AUTOFOCUS)
def test_an_autofocus_focuses(name):
    moving = scene(1)
    assert moving.excess(compensate(moving.history, align="none", autofocus="none")) > 2
    limit = 0.5 if "scatterer" in name or name == "doppler-history" else 0.1
    assert moving.excess(compensate(moving.history, autofocus=name)) < limit


@pytest.mark.parametrize("radar", [X_BAND, STEPPED, replace(STEPPED, step_interval_s=-50e-6)])
@every_method
def test_a_point_ends_at_its_range_at_mid_dwell_and_at_zero_doppler(methods, radar):
    """At 20 m/s, the motion within a stepped pulse alone displaces the echo by 6 m."""
    moving = scene(target=point, radar=radar, path=(-20, 1.5), snr_db=20)
    motion = compensate(moving.history, **methods)
    doppler_cells, range_m = brightest(motion.history)
    cells = 0.6 if methods.get("align") in ("profile-entropy", "adjacent") else 0.25
    assert range_m == pytest.approx(2005, abs=cells * moving.history.range_cell_m)
    assert abs(doppler_cells) < 0.5
    assert motion.radial_range_m[radar.pulses // 2] == pytest.approx(0, abs=1e-6)
    assert motion.estimates["radial_speed_m_s"] == pytest.approx(-20, abs=0.02)
    assert motion.estimates["radial_acceleration_m_s2"] == pytest.approx(3, abs=0.1)
    assert motion.target_found
    np.testing.assert_allclose(abs(motion.history.samples), abs(moving.history.samples), rtol=1e-4)


@every_method
def test_noise_is_no_target(methods):
    radar = Radar(pulses=48, cells=48)
    samples = noise(np.random.default_rng(3), (48, 48))
    motion = compensate(PhaseHistory(samples, radar.frequencies_hz, radar.times_s), **methods)
    assert not motion.target_found


@pytest.mark.parametrize("shape", [(1, 2), (1, 32), (2, 2), (3, 5), (5, 32), (13, 2), (13, 16)])
@pytest.mark.parametrize("level", [0, 1])
def test_every_method_survives_tiny_and_blank_data(shape, level):
    radar = Radar(pulses=shape[0], cells=shape[1], step_interval_s=1e-5)
    samples = level * noise(np.random.default_rng(0), shape)
    history = PhaseHistory(samples, radar.frequencies_hz, radar.times_s, step_interval_s=1e-5)
    for methods in EVERY:
        motion = compensate(history, **methods)
        assert np.isfinite([*motion.radial_range_m, *motion.estimates.values()]).all(), methods
        np.testing.assert_allclose(abs(motion.history.samples), abs(samples), rtol=1e-4)
        assert not motion.target_found, methods


def test_none_changes_nothing():
    history = scene().history
    motion = compensate(history, align="none", autofocus="none")
    assert motion.history is history
    assert motion.target_found
    assert not motion.radial_range_m.any()


def test_auto_beside_a_named_method_says_what_it_stood_for():
    steps = compensate(scene().history, autofocus="pga").steps
    assert [(s.method, bool(s.reason)) for s in steps] == [("subinteger", True), ("pga", False)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda h: compensate(h, align="subpixel"), "align must be one of .*not 'subpixel'"),
        (lambda h: compensate(h, autofocus="PGA"), "autofocus must be one of .*not 'PGA'"),
        (lambda h: compensate(h, align="peak", autofocus="doppler-history"), "not 'peak'"),
        (lambda h: autofocus.contrast(h, max_speed_m_s=-1), "max_speed_m_s .* not -1"),
        (lambda h: autofocus.joint_entropy(h, max_jerk_m_s3=np.inf), "max_jerk_m_s3"),
        (lambda h: autofocus.joint_entropy(h, max_order=0), "max_order"),
        (lambda h: autofocus.joint_entropy(h, max_speed_m_s=1e12), "narrow"),
        (lambda h: autofocus.entropy(h, max_speed_m_s=1e12), "narrow"),
        (lambda h: autofocus.pga(h, cells=0), "cells"),
    ],
)
def test_a_wrong_option_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(scene().history)


@pytest.mark.parametrize(
    ("apart_cells", "level_db", "tried"), [(24, -18, True), (50, -22, False), (14, 0, False)]
)
def test_the_other_way_round_is_tried_only_for_a_clear_echo_far_off_in_doppler(
    apart_cells, level_db, tried
):
    history = still([(0, 0), (apart_cells, 9)], [1, 10 ** (level_db / 20)])
    motion = replace(
        compensate(history, align="none", autofocus="none"), radial_range_m=np.ones(128)
    )
    assert (other_way_round(motion, AutoOptions()) is not None) == tried
