"""Following an echo from pulse to pulse, where each has its own phase and the gate may jump.

Each range cell is predicted from the pulses before it, and the new pulse is shifted to where it is
likeliest. This adds up pulses coherently, so it holds a fainter echo than the envelopes do.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._constants import PROFILE_OVERSAMPLE, SHORT_CPI_PULSES
from .._numerics import TINY, ComplexArray, FloatArray, phasor, power

_GAIN = 0.4  # of the filter in each cell: it adds up about four pulses
_PRIOR_PULSES = 4  # the first pulse counts as so many in which no cell has any Doppler
_DRIFT_NATS = 3.0  # the cost of a move by one sample: an error in the walk asks for one in twenty


def power_spectra(rows: ComplexArray) -> ComplexArray:
    """The spectrum of each profile's power, in which a shift is a phase ramp."""
    cells = rows.shape[-1]
    return fft.rfft(power(fft.ifft(rows, 2 * cells, norm="ortho")))[..., :cells]


def log_likelihood(
    rows: ComplexArray, spectra: ComplexArray, mean: ComplexArray, variance: FloatArray
) -> FloatArray:
    """[..., shift]: of `rows` [..., frequency] at each shift, given their best phase, in nats.

    Each cell of the aligned profile is Gaussian with this `mean` and `variance`, in units of the
    noise. `spectra` are the rows' `power_spectra`.
    """
    cells = rows.shape[-1]
    size = PROFILE_OVERSAMPLE * cells
    coherent = fft.ifft(rows * fft.fft(mean / variance, norm="ortho").conj(), size, norm="forward")
    misfit = fft.irfft(spectra * fft.fft(1 / variance).conj(), size)
    return 2 * np.abs(coherent) - PROFILE_OVERSAMPLE * misfit


class Viterbi:
    """The likeliest run of shifts, each of which stays, drifts by one sample, or jumps anywhere."""

    def __init__(self, size: int, jump_nats: float, drift_nats: float = np.inf) -> None:
        self._jump_nats, self._drift_nats = jump_nats, drift_nats
        self._scores = [np.zeros(size, np.float32)]

    def add(self, nats: FloatArray) -> int:
        """Take one more pulse's log-likelihood, and return its likeliest shift so far."""
        last = self._scores[-1]
        score = np.maximum(last, -self._jump_nats)
        if self._drift_nats < self._jump_nats:
            around = np.concatenate([last[-1:], last, last[:1]]) - self._drift_nats
            score = np.maximum(score, np.maximum(around[2:], around[:-2]))
        score += nats
        best = int(score.argmax())
        self._scores.append(score - score[best])
        return best

    def shifts(self) -> NDArray[np.intp]:
        at = int(self._scores[-1].argmax())
        path = [at]
        for score in self._scores[-2:0:-1]:
            moves = [(at, 0.0), (int(score.argmax()), self._jump_nats)]
            moves += [((at + step) % len(score), self._drift_nats) for step in (-1, 1)]
            at = max(moves, key=lambda move: score.item(move[0]) - move[1])[0]
            path.append(at)
        return np.array(path[::-1])


def follow(
    rows: ComplexArray, slots: NDArray[np.intp], jump_nats: float
) -> tuple[NDArray[np.intp], FloatArray]:
    """Each pulse's shift in samples of `log_likelihood`, and the phase to remove, in turns.

    `rows` are [pulse, frequency], in units of the noise and without their smooth walk.
    """
    cells = rows.shape[1]
    size, spectra = PROFILE_OVERSAMPLE * cells, power_spectra(rows)
    viterbi, turns = Viterbi(size, jump_nats, _DRIFT_NATS), np.zeros(len(rows))
    viterbi.add(np.where(np.arange(size), -jump_nats, 0))
    ramp = (np.arange(cells) - cells // 2) / size
    state = fft.ifft(rows[0], norm="ortho")
    # Running means: the state's power, its product with the next profile, and the powers of the
    # prediction's error and of the profile.
    state_power = level = power(state) + 1
    product = (power(state) * (1 - _GAIN)).astype(np.complex64)
    error = np.full(cells, level.mean() - 1, np.float32)
    for pulse in range(1, len(rows)):
        after_gap = slots[pulse] - slots[pulse - 1] > _PRIOR_PULSES
        mean = state * (product / state_power) * (not after_gap)
        variance = np.maximum(level if after_gap else error, 1)
        shift = viterbi.add(log_likelihood(rows[pulse], spectra[pulse], mean, variance))
        profile = fft.ifft(rows[pulse] * phasor(ramp * shift), norm="ortho")
        angle = float(np.angle(np.vdot(mean / variance, profile)))
        turns[pulse] = angle / (-2 * np.pi)
        profile *= complex(np.exp(-1j * angle))
        if after_gap:
            state = profile
            continue
        share = 1 / min(pulse + _PRIOR_PULSES, SHORT_CPI_PULSES)
        product = product + share * (profile * state.conj() - product)
        state_power = state_power + share * (power(state) + TINY - state_power)
        error = error + share * (power(profile - mean) - error)
        level = level + share * (power(profile) - level)
        state = mean + _GAIN * (profile - mean)
    return viterbi.shifts(), turns
