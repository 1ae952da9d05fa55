"""What goes on air, seen through the simulated bench, and what `check` predicts of it."""

import numpy as np
import pytest
from pytest import approx

from radar_daq import Config, acquire, check, load_config
from radar_daq._acquisition._out_of_band import out_of_band_dbc
from radar_daq._config import make_plan
from radar_daq._store import open_recording

# A receiver that shows all of the generator's 2 GHz, with a still point as a mirror.
ANALYSER = {
    "capture.pulses": 1,
    "waveform.intermediate_hz": 1e9,
    "digitizer.sample_rate_hz": 5e9,
    "digitizer.range_v": 0.02,
    "simulation.noise_figure_db": -200,
    "simulation.scene": {"shape": "point", "scatterers": None, "speed_m_s": 0, "rcs_dbsm": 3},
}


def droop_and_out_of_band_db(config, path):
    with open_recording(acquire(config, path, simulate=True).path) as recording:
        pulses = recording.read()
    assert not pulses.clipped.any()
    codes = pulses.samples.ravel().astype(float)
    offset_hz = np.fft.rfftfreq(len(codes), 1 / 5e9) - 1e9
    # The radar equation goes with the square of the wavelength.
    energy = np.abs(np.fft.rfft(codes) * (9.66e9 + offset_hz)) ** 2
    away_hz = np.abs(offset_hz)
    # The Fresnel ripple spoils the last 10 MHz, so the droop is a fit that is carried to the edge.
    inner = away_hz < 240e6
    fit = np.polynomial.Polynomial.fit(away_hz[inner] ** 2, 10 * np.log10(energy[inner]), 1)
    outside = energy[(away_hz > 250e6) & (away_hz < 1e9)].sum() / energy[away_hz <= 250e6].sum()
    return fit(0) - fit(250e6**2), 10 * np.log10(outside)


def test_the_flybys_pulse_is_as_flat_and_as_clean_as_an_ideal_chirp(example, tmp_path):
    config = example("flyby", ANALYSER)
    droop_db, level_dbc = droop_and_out_of_band_db(config, tmp_path / "a.h5")
    assert 0 < droop_db < 0.3
    assert level_dbc == approx(-26.5, abs=1)
    readiness = check(example("flyby"), simulate=True)
    assert readiness.figures["out_of_band_dbc"] == approx(level_dbc, abs=0.3)
    assert readiness.warnings == ()


def test_a_slow_awg_droops_and_puts_its_images_on_air_and_check_says_so(example, tmp_path):
    config = example("flyby", ANALYSER | {"awg.sample_rate_hz": 625e6})
    droop_db, level_dbc = droop_and_out_of_band_db(config, tmp_path / "a.h5")
    assert (droop_db, level_dbc) == approx((2.4, -9), abs=0.4)
    readiness = check(config, simulate=True)
    assert readiness.figures["out_of_band_dbc"] == approx(level_dbc, abs=0.3)
    assert "from 375 MHz off the carrier and at up to -6 dB" in " ".join(readiness.warnings)


RAMP = {"kind": "lfmcw", "carrier_hz": 9e9, "bandwidth_hz": 1e8, "prf_hz": 1e4, "settling_s": 1e-5}
STEPS = {"kind": "stepped", "start_hz": 9e9, "step_hz": 1e6, "steps": 7, "step_rate_hz": 5e4}


@pytest.mark.parametrize(
    ("waveform", "rate_hz"),
    [(RAMP, None), (RAMP, 250e6), (RAMP | {"settling_s": 0}, None), (STEPS, None)],
)
def test_the_prediction_is_that_of_a_staircase_over_one_whole_period(waveform, rate_hz):
    capture = {"pulses": 1, "near_m": 10, "far_m": 100}
    plan = make_plan(Config(waveform=waveform, capture=capture, awg={"sample_rate_hz": rate_hz}))
    hold = round(10e9 / plan.awg.sample_rate_hz)
    energy = np.abs(np.fft.fft(np.repeat(plan.design.synthesise()[0], hold))) ** 2
    away_hz = np.abs(np.fft.fftfreq(len(energy), 1 / hold / plan.awg.sample_rate_hz))
    inside = away_hz <= plan.waveform.bandwidth_hz / 2
    level_dbc = 10 * np.log10(energy[~inside & (away_hz < 1e9)].sum() / energy[inside].sum())
    assert out_of_band_dbc(plan) == approx(level_dbc, abs=0.5)


def test_a_period_too_long_for_a_clean_rate_still_plays_with_a_warning(small):
    assert make_plan(load_config(small, {"waveform.prf_hz": 50})).warnings == ()
    plan = make_plan(load_config(small, {"waveform.prf_hz": 10}))
    assert (plan.awg.sample_rate_hz, plan.waveform.prf_hz) == approx((320e6, 10), rel=1e-5)
    assert "go on air" in plan.warnings[0]
