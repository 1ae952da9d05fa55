import numpy as np
import pytest

from processing import crop_range, mask_samples

from ..spoilt import flight

HISTORY = flight().history()


def test_masks_add_up_and_blank_their_samples():
    pulse, frequency = np.arange(192)[:, None] == 7, np.arange(96)[None] == 40
    masked = mask_samples(mask_samples(HISTORY, pulse), frequency)
    assert np.array_equal(masked.missing, pulse | frequency)
    assert np.array_equal(masked.samples == 0, pulse | frequency)
    assert not HISTORY.missing.any()


def test_the_mask_follows_a_cut_in_time():
    masked = mask_samples(HISTORY, np.arange(192)[:, None] == 50)
    assert np.flatnonzero(masked.select(slice(40, 80, 2)).missing.any(axis=1)).tolist() == [5]


def test_after_a_gate_the_mask_marks_the_frequencies_that_the_loss_spoilt_most():
    masked = mask_samples(HISTORY, np.arange(96)[None] == 41)
    gated, whole = (crop_range(each, 19_988, 20_012) for each in (masked, HISTORY))
    loss = np.sum(abs(gated.samples - whole.samples) ** 2, axis=0)
    assert gated.missing[0].sum() <= 2 and loss[gated.missing[0]].sum() > 0.8 * loss.sum()


@pytest.mark.parametrize("spoilt", [np.zeros(96, bool), np.zeros((192, 96), int)])
def test_a_mask_of_another_shape_or_type_is_refused(spoilt):
    with pytest.raises(ValueError, match=r"spoilt must be boolean, of shape \(192, 96\)"):
        mask_samples(HISTORY, spoilt)
