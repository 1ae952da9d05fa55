import pytest

from processing.frontend import Sweep, deramp

from .signals import C, assert_point, beat_of


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("falling", [False, True])
def test_deramp_gives_the_phase_of_the_true_range(real, falling):
    # So steep a ramp leaves over a radian of residual video phase 30 m from the gate's middle.
    sweep = Sweep(10e9, 500e6, 40e-6, falling)
    history = deramp(beat_of(sweep, 330.4, 100e6, real), sweep, near_m=240, far_m=360)
    assert history.reference_range_m == 300
    assert_point(history, 330.4, 0.03)
    assert history.step_interval_s * sweep.rate_hz_s == pytest.approx(history.frequency_step_hz)


def test_deramp_without_a_gate_covers_all_that_the_rate_allows():
    sweep = Sweep(2.3e9, 140e6, 20e-3)
    beat = beat_of(sweep, 57.3, 44100, real=True)
    beat.samples[:, 0] = 0
    history = deramp(beat, sweep)
    assert history.reference_range_m == pytest.approx(44100 / 7e9 * C / 8)
    assert_point(history, 57.3, 0.05)


def test_deramp_refuses_a_gate_that_aliases():
    sweep = Sweep(10e9, 500e6, 1.8e-3)
    with pytest.raises(ValueError, match="outside the 0 to 269"):
        deramp(beat_of(sweep, 100, 1e6, real=True), sweep, near_m=250, far_m=300)
