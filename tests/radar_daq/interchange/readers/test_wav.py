import numpy as np
import pytest
from scipy import signal
from scipy.io import wavfile

from radar_daq import RadarDaqError, describe

from ...recordings import (
    RADAR,
    imported,
    read,
)


def test_wav_ramps_start_at_the_edges_of_a_sagging_sync(tmp_path):
    rate_hz, period = 8000, 200.3
    phase = (np.arange(4000) - 50) / period
    sync = signal.lfilter([1, -1], [1, -0.995], np.clip(30 * np.sin(2 * np.pi * phase), -1, 1))
    sound = np.column_stack([sync, np.sin(2 * np.pi * 20 * (phase % 1))]).astype("f4")
    wavfile.write(tmp_path / "x.wav", rate_hz, sound)
    made, _ = imported(tmp_path / "x.wav", **RADAR | {"prf_hz": None})
    got = read(made.path)
    np.testing.assert_allclose(got.time_s * rate_hz, 50 + period * np.arange(20), atol=0.5)
    tone = np.sin(2 * np.pi * 20 * (np.arange(90) + got.delay_s[:, None] * rate_hz) / period)
    np.testing.assert_allclose(got.samples[:, :90], tone, atol=0.3)
    assert describe(made.path)["waveform"]["sweep_s"] * rate_hz == pytest.approx(100, abs=1)
    (tmp_path / "x.wav").write_bytes((tmp_path / "x.wav").read_bytes()[:-800])
    with pytest.raises(RadarDaqError, match="truncated"):
        imported(tmp_path / "x.wav", **RADAR)
