"""Methods computed the slow way that their papers print."""

import numpy as np

from .rotating import C


def wang_matrix(pulses, interval_s, start_rate, shift):
    """P' of Wang's eq. 15 and 16. His relative chirp rate is that at the start of the dwell."""
    m = np.arange(pulses) - pulses // 2
    bend = start_rate * interval_s / (2 * (1 + 0.5 * start_rate * pulses * interval_s))
    return np.exp(-2j * np.pi / pulses * (np.outer(m, m) + np.outer(m + shift, m**2) * bend))


def centred_profiles(history):
    return np.fft.fftshift(np.fft.ifft(np.fft.ifftshift(history.samples.astype(complex), 1)), 1)


def wang_as_printed(history):
    """Wang's section 3.3: the relative chirp rate at mid-dwell, and the image."""
    profiles, interval_s = centred_profiles(history), history.pulse_interval_s

    def image(guess):
        return wang_matrix(history.pulses, interval_s, *guess) @ profiles

    def entropy(guess):
        share = abs(image(guess))
        share /= share.sum()
        return -np.sum(share * np.log(share))

    rate = min(10.0 ** np.arange(-4, 5), key=lambda rate: entropy((rate, 0)))
    guess = np.array([rate, min([1, -1, 10, -10, 100, -100], key=lambda m: entropy((rate, m)))])
    steps, before, now = abs(guess) / 10, np.inf, entropy(guess)
    while before - now >= 1e-4:
        slope = np.array([entropy(guess + step / 10) - now for step in np.diag(steps)])
        guess = guess - steps * slope / np.linalg.norm(slope)
        before, now = now, entropy(guess)
    return guess[0] / (1 + 0.5 * guess[0] * history.pulses * interval_s), image(guess)


def backproject(history, across_m, range_m):
    """The mean of all echoes with the phase of each pixel's exact distance taken off."""
    centre_m, pixels = history.reference_range_m, []
    for x, y in zip(across_m, range_m - centre_m, strict=True):
        beyond_m = abs(complex(x, y) * np.exp(-1j * history.angles_rad) + 1j * centre_m) - centre_m
        phase = 4 * np.pi / C * np.outer(beyond_m, history.frequencies_hz)
        pixels.append(np.mean(history.samples * np.exp(1j * phase)))
    return np.array(pixels)


def spwvd(signal, at, bins, lag_sigma, time_sigma):
    """The smoothed pseudo Wigner-Ville distribution at sample `at`, summed pair by pair."""
    i, j = np.indices((len(signal),) * 2)
    kernel = np.exp(-0.5 * (((i - j) / lag_sigma) ** 2 + (((i + j) / 2 - at) / time_sigma) ** 2))
    steering = np.exp(-2j * np.pi * np.outer(bins, np.arange(len(signal)))) * signal
    return np.sum((steering @ kernel) * steering.conj(), axis=1).real
