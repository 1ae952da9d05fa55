import numpy as np
import pytest

from processing import align
from processing.align import _average

from ..translating import Radar, calls, noise_alone, scene, slope_ratio, trawler


def test_subinteger_follows_ten_centimetres_of_vibration_and_global_does_not():
    moving = scene(target=trawler, radar=Radar(bandwidth_hz=500e6), jitter_m=0.1)
    assert moving.error_m(align.subinteger(moving.history)).std() < 0.03
    assert moving.error_m(align.global_range(moving.history)).std() > 0.08


def test_global_follows_the_fourth_order_motion_of_a_manoeuvre():
    moving = scene(path=(6, 1.5, 10, 40))
    assert moving.error_m(align.global_range(moving.history)).std() < 0.025


def test_the_gradient_of_the_summed_envelope(monkeypatch):
    searches = calls(monkeypatch, _average, "minimise")
    align.global_range(scene().history)
    cost, start, _ = searches[0]
    assert slope_ratio(cost, start + 0.3, 0.02) == pytest.approx(1, abs=0.02)


def test_profile_entropy_gives_up_on_noise_that_never_settles(monkeypatch):
    rounds = calls(monkeypatch, np, "take_along_axis")
    align.profile_entropy(noise_alone(Radar(pulses=4096, cells=32)))
    assert 0 < len(rounds) < 75
