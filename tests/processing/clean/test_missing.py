from dataclasses import replace

import numpy as np
import pytest

from processing import compensate, estimate_missing, formers, mask_samples, remove_static_clutter

from ..spoilt import error_db, flight, with_gaps

STILL = flight(path=(0,))


@pytest.mark.parametrize(("points", "most_db"), [(16, -20), (150, -9)])
def test_gaps_are_filled_with_the_echo_that_was_there(points, most_db):
    scene = flight(path=(0,), points=points)
    filled = estimate_missing(with_gaps(scene.history(20)))
    assert filled.times_s == pytest.approx(scene.times_s)
    assert filled.missing.mean() == pytest.approx(0.4, abs=0.01)
    assert error_db(filled.samples[filled.missing], scene.echo[filled.missing]) < most_db


def test_a_masked_part_of_the_band_is_filled():
    lost = np.abs(np.arange(96)[None] - 40) < 12
    filled = estimate_missing(mask_samples(STILL.history(20), lost))
    assert error_db(filled.samples[:, lost[0]], STILL.echo[:, lost[0]]) < -20


def test_zeros_count_as_missing_but_padding_does_not():
    samples = STILL.history(20).samples
    samples[100:110] = samples[:, :6] = 0
    missing = estimate_missing(replace(STILL.history(), samples=samples)).missing
    assert np.array_equal(np.flatnonzero(missing[:, 50]), np.arange(100, 110))
    assert not missing[0].any()


def test_the_image_keeps_the_noise_of_the_samples_that_were_measured():
    whole = STILL.history(0)
    images = [formers.range_doppler(x).image for x in (estimate_missing(with_gaps(whole)), whole)]
    floors = [np.median(abs(image.pixels) ** 2) for image in images]
    assert floors[0] / floors[1] == pytest.approx(1 / 0.6, rel=0.15)


def test_a_scatterer_too_faint_for_the_model_keeps_its_amplitude():
    tone = 0.02 * np.exp(2j * np.pi * (100 * STILL.times_s[:, None] + 0.375 * np.arange(96)))
    gapped = with_gaps(replace(STILL.history(), samples=STILL.history(60).samples + tone))
    filled = estimate_missing(gapped).samples - STILL.echo
    assert abs(np.vdot(tone, filled)) / np.vdot(tone, tone).real == pytest.approx(1, abs=0.1)


def test_what_a_notch_took_is_put_back():
    scene = flight(path=(0, 0.3, 4))  # its Doppler sweeps through zero
    motion = compensate(whole := scene.history(20))
    factors = motion.history.samples / whole.samples
    notched = remove_static_clutter(whole, spread_hz=15)
    motion = replace(motion, history=replace(notched, samples=notched.samples * factors))
    assert error_db(motion.history.samples, scene.echo * factors) > -10
    assert error_db(estimate_missing(notched, motion).samples, scene.echo * factors) < -17


def test_another_historys_motion_and_too_few_pulses_are_refused():
    history = STILL.history()
    with pytest.raises(ValueError, match="compensate the same history"):
        estimate_missing(history.select(slice(100)), compensate(history))
    with pytest.raises(ValueError, match="16 or more pulses"):
        estimate_missing(history.select(slice(8)))
