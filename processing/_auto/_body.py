"""The start of stage 4: whether the target has rotating parts, and whether the range gate jumps."""

from dataclasses import dataclass

import numpy as np

from .._constants import CLEAR_NATS, SHORT_CPI_PULSES
from .._core import PhaseHistory
from .._translation import RANGE, Aperture, GateJumps, Neighbours, PulseTrack

MAX_OUTLIER_SHARE = 0.05  # with more envelopes off their path, a coherent method checks that path
_STILL_CELLS = 0.2  # an envelope that does not stray is measured to within this from pulse to pulse
_MIN_NEIGHBOUR_SNR = 1.5  # with less, following the echo from pulse to pulse loses it
_MIN_COHERENCE = 0.6  # midway between a steady phase, 1, and a random one, 1/4
# Noise scatters the faintest pulses that can be followed by half this. More is vibration, or a
# blade that was followed in place of the body.
_MAX_SCATTER_NATS = CLEAR_NATS / 2
_ROTOR_PULSES = 4 * SHORT_CPI_PULSES  # the test for rotors reads fewer than this of any dwell


@dataclass(frozen=True)
class Body:
    """The echo to estimate the motion from, which lacks any `rotors`, and its first alignment.

    `gate` is there if the gate jumps, or if faint pulses have random phases.
    """

    aperture: Aperture
    pulse_track: PulseTrack
    gate: GateJumps | None
    rotors: bool


def find_body(aperture: Aperture) -> Body:
    """Align the echo, and if that shows rotors, align it again without them."""
    whole = _aligned(aperture, rotors=False)
    # Blades shake the envelopes, so only their smooth path is used.
    track = whole.gate.track if whole.gate else aperture.envelope(whole.pulse_track.smooth_m)
    if not (rest := aperture.without_rotors(track)):
        return whole
    body = _aligned(rest, rotors=True)
    # An aliased target is flat in Doppler too, and what is left of it is clutter on another path.
    apart_m = np.ptp(body.pulse_track.smooth_m - whole.pulse_track.smooth_m)
    return body if body.gate or apart_m < aperture.cells * aperture.cell_m / 2 else whole


def has_rotors(history: PhaseHistory) -> bool:
    """Whether the target has a propeller or a rotor, judged at mid-dwell so that it is quick."""
    first = max(0, (history.pulses - _ROTOR_PULSES) // 2)
    aperture = Aperture.of(history.select(slice(first, first + _ROTOR_PULSES)))
    usable = aperture.pulses >= SHORT_CPI_PULSES and aperture.samples.any()
    return bool(usable and find_body(aperture).rotors)


def _aligned(aperture: Aperture, *, rotors: bool) -> Body:
    pulse_track = PulseTrack.of(aperture)
    return Body(aperture, pulse_track, _gate_jumps(aperture, pulse_track), rotors)


def _gate_jumps(aperture: Aperture, pulse_track: PulseTrack) -> GateJumps | None:
    """Each test costs more than the one before, and a smooth path fails the first."""
    strays = pulse_track.outlier_share > MAX_OUTLIER_SHARE
    # Vibration moves every envelope, and a gate only a few.
    step_m = np.median(np.abs(np.diff(pulse_track.track[:, RANGE] - pulse_track.smooth_m)))
    if not (strays or (pulse_track.vibrates and step_m < _STILL_CELLS * aperture.cell_m)):
        return None
    neighbours = Neighbours.of(aperture)
    # The coherent search needs a steady phase, so without one there is no other way.
    only_way = strays and neighbours.coherence < _MIN_COHERENCE
    if neighbours.snr < _MIN_NEIGHBOUR_SNR or not (only_way or neighbours.shows_a_jump):
        return None
    gate = GateJumps.of(aperture, neighbours.walk_m)
    if gate is None or gate.scatter_nats > _MAX_SCATTER_NATS:
        return None
    return gate if only_way or neighbours.confirms(gate.pulses, gate.jumps_m) else None
