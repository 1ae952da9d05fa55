"""The delay and the ripple of the cables and filters."""

import numpy as np
import pytest

from .rig import (
    IF,
    POINT,
    RAMP,
    C,
    after_trigger_s,
    impaired_over_clean,
    iq,
    mismatch,
    mixed,
    pulse_dwell,
    quiet,
    ramp_dwell,
)


def test_cables_delay_the_echo_but_do_not_weaken_it():
    world = quiet(POINT, impairments={"delay_s": 200 / C, "gain_db": -6})
    expected = mixed(RAMP, ramp_dwell(), lambda t: 1100 + 0 * t) * 1.1**2 * 10**-0.3
    assert mismatch(iq(world, ramp_dwell()), expected) < 2e-3


def test_ripple_has_its_depth_and_period():
    ratio = impaired_over_clean(ramp_dwell(), ripple_db=1.5, ripple_deg=10, ripple_period_hz=20e6)[
        0
    ]
    gain_db = 20 * np.log10(abs(ratio))
    assert np.ptp(gain_db) == pytest.approx(3, rel=0.01)
    assert np.ptp(np.angle(ratio, deg=True)) == pytest.approx(20, rel=0.01)
    assert abs(np.fft.rfft(gain_db)).argmax() == 5


def test_both_receivers_see_the_same_ripple():
    impairments = {"ripple_db": 2, "ripple_deg": 20, "ripple_period_hz": 30e6}
    scene, dwell = POINT | {"range_m": 3000}, pulse_dwell()
    impaired, clean = (
        np.fft.rfft(quiet(scene, impairments=some, **IF).volts(dwell)[0, :, 0])
        for some in (impairments, {})
    )
    baseband_hz = np.fft.rfftfreq(dwell.samples, 1 / dwell.sample_rate_hz) - 62.5e6
    band = abs(baseband_hz) < 35e6
    sent_hz = RAMP.frequency_hz(after_trigger_s(ramp_dwell())[0] - 2000 / C)
    by_ramp = np.interp(
        baseband_hz[band], sent_hz, impaired_over_clean(ramp_dwell(), **impairments)[0]
    )
    assert mismatch(impaired[band] / clean[band], by_ramp.conj()) < 0.01
