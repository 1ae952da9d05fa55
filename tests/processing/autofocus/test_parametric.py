import numpy as np
import pytest

from processing import autofocus, compensate

from ..translating import STEPPED, Radar, scene


@pytest.mark.parametrize("method", [autofocus.joint_entropy, autofocus.contrast, autofocus.entropy])
def test_bounds_widen_the_search(method):
    radar = Radar(pulses=64, prf_hz=400.0)
    moving = scene(radar=radar, path=(400, 45), snr_db=-6)
    assert moving.excess(method(moving.history)) > 0.5
    wide = method(moving.history, max_speed_m_s=450, max_acceleration_m_s2=100)
    assert moving.excess(wide) < 0.1


def test_berizzi_s_ranking_on_a_stepped_radar():
    """The parametric methods beat PGA, and PGA beats the prominent point."""

    def excess(method):
        scenes = (scene(seed, radar=STEPPED, path=(20, 1), rate_rad_s=0.012) for seed in range(4))
        return np.mean([s.excess(compensate(s.history, autofocus=method)) for s in scenes])

    assert max(excess("contrast"), excess("entropy")) < excess("pga") < excess("dominant-scatterer")


def test_a_fast_jet_is_followed_through_several_range_windows():
    moving = scene(path=(330, 2))
    assert np.ptp(moving.range_m) > 3 * moving.history.range_window_m
    assert moving.excess(autofocus.contrast(moving.history)) < 0.05


def test_the_first_subaperture_is_long_enough_for_a_faint_target():
    """With half the trials it is shorter, and on this seed a peak of the noise wins there."""
    moving = scene(2, path=(6, 12), snr_db=-15)
    assert moving.excess(autofocus.contrast(moving.history)) < 0.05
