import numpy as np
import pytest

from processing import formers
from processing._inspection import Cutouts

from ..grid import still


def tiles(history, rows, columns):
    """About the peaks within 10 dB of a point of amplitude 1, whose noise is 60 dB down."""
    pixels = 1000 * formers.range_doppler(history).image.pixels
    return Cutouts.about_peaks(pixels, np.full(2, 2.0), np.array([rows, columns]), 1e5, 8)


@pytest.mark.parametrize(("apart_cells", "count"), [(8, 1), (13, 2)])
def test_a_peak_gets_its_own_tile_unless_it_lies_in_the_flat_part_of_another(apart_cells, count):
    assert len(tiles(still([(0, 0), (0, apart_cells)]), 32, 32).spectra) == count


@pytest.mark.parametrize("rms_rad", [2, 4])
def test_refocusing_wins_back_the_contrast_that_a_phase_error_took(rms_rad):
    sigmas = 12 * np.fft.fftfreq(256)
    sharp = np.exp(-(sigmas**2) / 4)
    blurred = sharp * np.exp(1j * rms_rad * sigmas**2 / 2**0.5)
    before, after = (np.sum(abs(np.fft.ifft(each)) ** 4) for each in (blurred, sharp))
    gain_nats = Cutouts(blurred[None, :, None]).refocus_nats([(2, 0)])
    assert gain_nats == pytest.approx([np.log(after / before)], abs=0.01)
