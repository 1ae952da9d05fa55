"""Through drivers, simulator, recording and front end, against the geometry of the scene."""

import numpy as np
import pytest
from scipy import ndimage

from instruments import driver
from processing import focus
from radar_daq._acquisition import acquire
from radar_daq._config import load_config
from radar_daq._frontend import phase_history
from radar_daq._recording import open_recording

C = 299_792_458
PULSES = 64
SET_UPS = {
    "lfmcw": ("ship", {}),
    "lfmcw-iq": ("ship", {"digitizer.channels": [1, 2]}),
    "lfmcw-other-inputs": ("ship", {"digitizer.channels": [4, 3]}),
    "lfmcw-28.5ghz": ("ship", {"waveform.carrier_hz": "28.5GHz", "waveform.bandwidth_hz": "1GHz"}),
    "lfmcw-tektronix": ("ship", {"digitizer.driver": "tektronix-mso"}),
    "stepped": ("airliner", {}),
    "pulsed": ("flyby", {}),
    "pulsed-tektronix": ("flyby", {"digitizer.driver": "tektronix-mso"}),
}


def history_of(config, path):
    acquire(config, path, simulate=True)
    with open_recording(path) as recording:
        return phase_history(recording)


def plain_image(history):
    return focus(history, align="none", autofocus="none", former="range-doppler", oversample=8)


@pytest.mark.parametrize(("name", "changes"), SET_UPS.values(), ids=SET_UPS)
def test_points_appear_at_their_range_and_signed_doppler(example, tmp_path, name, changes):
    config = example(name, changes | {"capture.pulses": PULSES})
    waveform = config.waveform
    prf_hz = getattr(waveform, "prf_hz", None) or waveform.step_rate_hz / waveform.steps
    middle_m = (config.capture.near_m + config.capture.far_m) / 2
    truth = [(middle_m - 21.3, 0.11 * prf_hz), (middle_m + 2.1, 0), (middle_m + 17, -0.17 * prf_hz)]
    points = [
        {"shape": "point", "range_m": range_m, "speed_m_s": -hz * C / waveform.carrier_hz / 2}
        for range_m, hz in truth
    ]
    scene = {"epoch_s": PULSES / prf_hz / 2, "others": points}
    config = config.changed({"simulation.scene": None}).changed({"simulation.scene": scene})

    image = plain_image(history_of(config, tmp_path / "points.h5")).image

    level = abs(image.pixels)
    peaks = np.argwhere((level == ndimage.maximum_filter(level, 9)) & (level > level.max() / 3))
    found = sorted((image.range_m[column], image.doppler_hz[row]) for row, column in peaks)
    cell = [C / waveform.bandwidth_hz / 2, prf_hz / PULSES]
    assert np.shape(found) == (3, 2)
    assert np.all(abs(np.subtract(found, truth)) < np.divide(cell, 4))


def test_with_rf_off_there_is_only_noise(small, tmp_path, monkeypatch):
    config = load_config(small)
    assert plain_image(history_of(config, tmp_path / "on.h5")).target_found

    generator = driver("generator", "e8267d")
    switch = generator.set_rf
    monkeypatch.setattr(generator, "set_rf", lambda self, on: switch(self, False))
    history = history_of(config, tmp_path / "off.h5")

    power = abs(np.fft.fft2(history.samples)) ** 2
    assert 0 < power.max() < (np.log(power.size) + 6) * power.mean()
    assert not focus(history).target_found


def test_demo_makes_a_picture_and_leaves_an_earlier_one_alone(cli, tmp_path):
    (tmp_path / "ship.h5").write_text("an earlier run")
    result = cli("demo", "-o", ".", "--json").result
    assert (tmp_path / result["picture"]).read_bytes().startswith(b"\x89PNG")
    assert cli("info", result["recording"], "--json").result["pulses"] == 250
    assert (tmp_path / "ship.h5").read_text() == "an earlier run"
