"""Telling an aliased scatterer by its range walk, which follows its true Doppler."""

import numpy as np
from scipy import fft, ndimage

from .._constants import SPEED_OF_LIGHT_M_S, TRIAL_OVERSAMPLE
from .._core import Dwell, Image, PhaseHistory
from .._numerics import detection_threshold, noise_floor, phasor, power

_MAX_PRFS = 3  # by which a Doppler is tried higher and lower
_MAX_WALK_CELLS = 12  # for one PRF: the aperture is cut to this, which keeps the trial images small
_FAINTEST = 0.01  # of the strongest peak's power: fainter ones could be sidelobes that line up


def aliased_doppler_hz(image: Image, history: PhaseHistory, gain: float) -> float:
    """The largest true Doppler of a scatterer that is aliased in the image; zero if none shows.

    A scatterer whose Doppler is n PRFs from where it appears keeps the range walk of those PRFs,
    which smears it. Taking that walk out of the image's spectrum brings it to a point, and one
    whose power is `gain` times all that the image has there is believed.
    """
    dwell, band_hz = Dwell.of(history), float(np.ptp(history.frequencies_hz))
    cells_per_s = band_hz / history.carrier_hz / dwell.interval_s
    seconds = min(dwell.seconds, _MAX_WALK_CELLS / cells_per_s)
    times_s = fft.fftfreq(len(image.doppler_hz), np.diff(image.doppler_hz[:2])[0])
    offsets_hz = fft.fftfreq(
        len(image.range_m), np.diff(image.range_m[:2])[0] * 2 / SPEED_OF_LIGHT_M_S
    )
    rows = np.abs(times_s) <= TRIAL_OVERSAMPLE * seconds / 2
    columns = np.abs(offsets_hz) <= min(TRIAL_OVERSAMPLE * band_hz, history.carrier_hz) / 2
    spectrum = fft.fft(fft.ifft(image.pixels / np.abs(image.pixels).max(), axis=0)[rows])[
        :, columns
    ]
    times_s, offsets_hz = times_s[rows], offsets_hz[columns]
    if seconds < dwell.seconds:
        spectrum *= np.cos(np.pi * np.clip(times_s / seconds, -0.5, 0.5))[:, None] ** 2

    walk = np.outer(times_s / dwell.interval_s, offsets_hz / (history.carrier_hz + offsets_hz))
    prfs = np.arange(-_MAX_PRFS, _MAX_PRFS + 1)
    trials = np.array(
        [power(fft.ifft(fft.fft(spectrum * phasor(-n * walk), axis=0))) for n in prfs]
    )
    plain, best = trials[_MAX_PRFS], trials.max(axis=0)
    smear = 2 * int(TRIAL_OVERSAMPLE * seconds * cells_per_s / 2 + 1) + 1
    floor = _FAINTEST * best.max() + noise_floor(plain) * detection_threshold(trials.size)
    aliased = best + floor > gain * (ndimage.maximum_filter(plain, smear, mode="wrap") + floor)
    aliased &= best == ndimage.maximum_filter(best, smear, mode="wrap")
    span_hz = len(image.doppler_hz) * np.diff(image.doppler_hz[:2])[0]
    seen_hz = image.doppler_hz[0] + np.arange(len(plain))[:, None] * span_hz / len(plain)
    true_hz = seen_hz + prfs[trials.argmax(axis=0)] / dwell.interval_s
    return float(np.max(np.abs(true_hz), where=aliased, initial=0))
