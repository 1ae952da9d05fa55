"""Which clipped pulses are blanked."""

import numpy as np
import pytest

from radar_daq import Recipe, open_recording
from radar_daq._config import Waveform
from radar_daq._imaging._reading import read
from radar_daq._store import Header, Pulses, write_recording

from ..scenes import BANDWIDTH_HZ, CARRIER_HZ, PRF_HZ, mover, times

RAIL = 30_000
ECHO = mover() * 3000


def reading(tmp_path, overdriven, recipe=None, *, spiked=(), **columns):
    """A burst of noise drives some pulses to the rails. Others touch them with one sample."""
    volts = np.stack([ECHO.real, ECHO.imag], axis=-1)
    volts[overdriven] += np.random.default_rng(0).normal(0, RAIL, volts[overdriven].shape)
    volts[list(spiked), 7, 0] = RAIL
    codes = volts.clip(-RAIL, RAIL).astype(np.int16)
    block = Pulses(codes, times(64), clipped=abs(codes).max(axis=(1, 2)) == RAIL, **columns)
    header = Header(Waveform("frequency", CARRIER_HZ, BANDWIDTH_HZ, PRF_HZ), "")
    write_recording(tmp_path / "r.h5", header, [block])
    with open_recording(tmp_path / "r.h5") as recording:
        return read(recording, recipe or Recipe())


def test_badly_clipped_pulses_are_blanked_and_a_touch_of_the_rail_is_not(tmp_path):
    got = reading(tmp_path, [3, 20, 21], Recipe(start_s=10 / PRF_HZ), spiked=range(30, 60))
    assert np.flatnonzero(got.history.missing.any(axis=1)).tolist() == [10, 11]
    assert not got.history.samples[10:12].any()
    np.testing.assert_allclose(got.history.samples[:10], ECHO[10:20], atol=2)
    assert got.notes[1] == ["Badly clipped pulses, 2 of the 54 read, were blanked."]


@pytest.mark.parametrize(("count", "words"), [(16, "were blanked"), (17, "too many to blank")])
def test_at_most_a_quarter_of_the_pulses_are_blanked(tmp_path, count, words):
    got = reading(tmp_path, slice(count))
    assert got.history.missing.any() == (count == 16)
    assert words in got.notes[1][0]


@pytest.mark.parametrize(
    "case", [{"angle_rad": np.arange(64) / 1000}, {"recipe": Recipe(estimate_missing=False)}]
)
def test_nothing_is_blanked_in_a_scan_or_where_it_would_stay_zero(tmp_path, case):
    assert reading(tmp_path, [3], **case).history.mask is None
