"""The oscilloscope drivers' acquisition modes, and what they clear of the last user's settings."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ..sim_hw.bench_rig import DIGITIZERS, RECORD, joined, take

pytestmark = pytest.mark.parametrize("name", DIGITIZERS)


def test_it_averages_when_asked_unless_the_rate_is_near_the_adcs_own(lab, name):
    digitizer = lab(name).connected("digitizer")
    for rate_hz, asked, chosen in [(5e6, 1, 1), (5e6, 0, 0), (1.25e9, 1, 1), (2.1e9, 1, 0)]:
        wanted = replace(RECORD, sample_rate_hz=rate_hz, averaging=bool(asked))
        assert digitizer.configure(wanted).averaging == chosen


def test_the_last_users_settings_leave_no_mark(lab, name):
    """The noise shows the bandwidth and any summary frame, and the echo the format of the DAC."""
    record = replace(RECORD, channels=(1, 2))
    clean, used = (
        lab(name, filter_hz=None, faults={"leftover_state": left}).ready(record)
        for left in (False, True)
    )
    assert np.array_equal(take(used, 8), take(clean, 8))
    assert joined(used.read(), "delay_s") == approx(RECORD.delay_s, abs=1 / RECORD.sample_rate_hz)
