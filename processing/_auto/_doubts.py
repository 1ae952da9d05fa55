"""The tests of stage 6: each reason to doubt an image, with its threshold and its words.

The thresholds lie between what good and wrong images measure, and `benchmarks.verdicts` tries them
on random passes. A cause that is found stands in place of the blur that it would explain.
"""

import numpy as np

from .._constants import CLEAR_NATS, MIN_PULSES, SEARCH_CELLS
from .._core import Dwell, Image, PhaseHistory
from .._detection import NOISE_EVIDENCE_NATS, evidence_nats
from .._inspection import Cutouts, Levels, Looks, aliased_doppler_hz, gap_sidelobe_level
from .._inspection import spike_share
from .._numerics import FloatArray
from ._targets import PHASE_FIT_NATS

_GHOST_LEVEL = 0.05  # of the peak's power, -13 dB: an echo or a sidelobe this high is prominent
_VISIBLE_LEVEL = 0.01  # -20 dB: what is fainter than this hardly shows beside the peak
_RAISED_LEVEL = 0.0025  # -26 dB: a floor above this is more than a taper's sidelobes make
_FLOOR_LEVEL = 0.025  # -16 dB: the speckle of a floor this high can pass for scatterers
_MINOR_SHARE = 0.08  # of an echo's energy: less than this in the wrong place does no harm
_STRAY_SHARE = 0.1  # of the energy: speckle in focus seldom has more in faint pixels
_MAJOR_SHARE = 0.4  # more than this at one range makes the image one point
_SPARSE_CELLS = 32  # bright ones: an image with fewer has too few peaks to show a blur by itself
_FAINT_SHARE = 0.25  # of the energy: twice what an untapered point has in its faint sidelobes
_SPIKE_SHARE = 0.7  # of the energy; a target that scintillates has far less in spikes
_DOPPLER_EDGE_SHARE = 1 / 16  # of the span: an extended target may have gaps this wide
_USABLE_SHARE = 0.75  # of the span: a wider echo leaves too little room to show that none is folded
_DECISIVE_WALK_CELLS = 24  # for one PRF: with more, a sharp scatterer at the edge is not aliased
_BLIND_WALK_CELLS = 4  # for one PRF: with less, an aliased scatterer loses too little to show
_ALIAS_GAIN = 2  # of a peak's power; half as many decibels will do where the angles are known
_MAX_WIDTH = 1.45  # of the median peak in range, over theory: speckle and close pairs stay below
# A line of so many cells through a peak holds one scatterer if, refocused, it has this share of a
# point's contrast.
_LINE_CELLS, _POINT_LIKENESS = 20, 0.7
_MIN_AGREEMENT = 0.42  # of two halves: a little below the 1/2 of speckle in focus
_MIN_OVERLAP = np.pi / 8  # of a part's early and late looks: half of what speckle at rest has
_RESOLVED_NATS = 0.3  # that a shorter dwell loses: a third of what it costs separate points
_BLURRED_NATS = 0.45  # that refocusing one tile gains; speckle in focus seldom gains as much
_SWEEP_NATS = 0.125  # the same for one correction of the sweep, over the whole image
_TILES, _LINES = 8, 32  # cutouts of each kind, which cover a target's bright parts
_FIT_MARGIN = 6  # a false point can have so many times the evidence that a fit makes of noise
# The orders, in aperture and band, of the phase errors that are tried: range walk and acceleration;
# and the bends of a sweep.
_MOTION_ORDERS, _SWEEP_ORDERS = [(1, 1), (2, 0), (1, 1)], [(0, 2), (0, 3), (0, 4)]
_SHORTER = "a shorter span (--start, --stop)"
_GATE = "a gate (--near, --far)"


def doubts_of(
    image: Image,
    history: PhaseHistory,
    cell_pixels: FloatArray,
    *,
    step_deg: float | None,
    each_pulse_aligned: bool,
    each_pulse_phased: bool,
) -> list[str]:
    """Sentences for the user; none for an image in focus.

    `history` is what the image was formed from, in order of angle if its angles are known, and
    `step_deg` is then their step. A resolution cell is `cell_pixels` long on each axis.
    """
    if history.pulses < MIN_PULSES:
        doubt = f"Too few pulses ({history.pulses}) to check the focus: that takes {MIN_PULSES}."
        steps = f" Steps of {step_deg:.3g} deg may also alias the target." if step_deg else ""
        return [doubt + steps]
    levels, turntable = Levels.of(image.pixels), step_deg is not None
    if spoilt := _spoilt_data(history, levels, turntable=turntable):
        return spoilt
    doubts, columns = [], levels.power.shape[1]
    if levels.edge_level(1, min(round(2 * cell_pixels[1]), columns // 4)) > _VISIBLE_LEVEL:
        doubts.append(
            "The echo reaches the end of the range axis, so a part may be cut off, or shown at the "
            "other end. Widen or move the gate (--near, --far), or the radar's range window."
        )
    smear = _smear(levels, each_pulse_aligned)
    blur = smear or _blur(image, levels, cell_pixels)
    blur = blur or _too_faint(history, levels, cell_pixels, each_pulse_aligned)
    sparse = np.count_nonzero(levels.power > _GHOST_LEVEL) < _SPARSE_CELLS * cell_pixels.prod()
    blur = blur or ("" if turntable else _haze(levels, sparse=bool(sparse)))
    if not turntable:  # where glints slide and flash, so that the looks differ even in focus
        blur = blur or _drift(image, levels, cell_pixels, each_pulse_phased)
    alias, explains = _aliasing(
        image, history, levels, step_deg, blurred=bool(blur), sparse=bool(sparse)
    )
    return doubts + [doubt for doubt in ("" if explains else blur, alias) if doubt]


def _aliasing(
    image: Image,
    history: PhaseHistory,
    levels: Levels,
    step_deg: float | None,
    *,
    blurred: bool,
    sparse: bool,
) -> tuple[str, bool]:
    """A doubt or none, and whether it is sure enough to explain a blur."""
    dwell, rows = Dwell.of(history), len(levels.power)
    prf_hz = 1 / dwell.interval_s
    whole_span = np.ptp(image.doppler_hz) > (1 - _DOPPLER_EDGE_SHARE) * prf_hz
    edge_rows = max(round(_DOPPLER_EDGE_SHARE * rows), 1)
    fills = bool(whole_span and levels.edge_level(0, edge_rows) > _VISIBLE_LEVEL)
    walk_cells = dwell.slots * np.ptp(history.frequencies_hz) / history.carrier_hz
    wide = bool(whole_span and levels.doppler_share(_VISIBLE_LEVEL) > _USABLE_SHARE)
    fills = fills or bool(wide and walk_cells < _BLIND_WALK_CELLS)
    gain = _ALIAS_GAIN**0.5 if step_deg is not None else _ALIAS_GAIN
    true_hz = (
        aliased_doppler_hz(image, history, gain) if blurred or fills or wide or sparse else 0.0
    )
    if not (true_hz or (fills and (blurred or walk_cells < _DECISIVE_WALK_CELLS))):
        return "", False

    factor = max(2 * true_hz / prf_hz / _USABLE_SHARE, 2.0 if true_hz else 3.0)
    now, better = f"a PRF of {prf_hz:.4g} Hz", f"a PRF of {factor * prf_hz:.0f} Hz or more"
    if step_deg is not None:
        now = f"steps of {step_deg:.3g} deg"
        better = f"steps of {step_deg / factor:.2g} deg or less"
    sure = bool(true_hz and (fills or step_deg is not None))
    found = "The echo reaches the ends of the cross-range axis, so it may be aliased"
    if true_hz:
        found = f"Range walk shows that scatterers {'are' if sure else 'may be'} aliased"
    doubt = f"{found}: with {now}, parts of the target fold to the wrong side. Use {better}."
    return doubt + " A propeller looks the same." * (not true_hz and step_deg is None), sure


def _spoilt_data(history: PhaseHistory, levels: Levels, *, turntable: bool) -> list[str]:
    doubts = []
    if (level := gap_sidelobe_level(history)) > 2 * _GHOST_LEVEL:
        doubts.append(
            "Missing pulses give each scatterer ghosts in cross-range, at "
            f"{10 * np.log10(level):.0f} dB. Image a stretch without gaps (--start, --stop)."
        )
    # On a turntable, a flat face flashes as brightly as any interference.
    floor = max(levels.doppler_smear[1], levels.threshold)
    if not turntable and floor > _FLOOR_LEVEL and (share := spike_share(history)) > _SPIKE_SHARE:
        doubts.append(
            f"{share:.0%} of the energy is in brief spikes, as from another radar or a flash. "
            "Image a stretch without them (--start, --stop)."
        )
    share, level = levels.smear(1)
    if not doubts and share > (_MINOR_SHARE if level > _FLOOR_LEVEL else _FAINT_SHARE):
        doubts.append(
            f"{share:.0%} of the echo's energy is spread over all ranges, as by clutter or a "
            f"transmitter in the band. Try --remove-clutter, or {_GATE}."
        )
    return doubts


def _smear(levels: Levels, each_pulse_aligned: bool) -> str:
    """A faint floor does no harm, unless a false alignment made it, or noise hides its level."""
    share, level = levels.doppler_smear
    harmful = level > _FLOOR_LEVEL or levels.threshold > _GHOST_LEVEL
    harmful |= each_pulse_aligned and share > _FAINT_SHARE
    if share <= _MINOR_SHARE / (2 if each_pulse_aligned else 1) or not harmful:
        return ""
    return (
        f"The scatterers explain only {1 - share:.0%} of the echo's energy. The rest is spread "
        "over all Dopplers, as by a propeller, a second target or a failed autofocus. Try "
        f"{_GATE}, {_SHORTER}, or `radar-daq compare`."
    )


def _haze(levels: Levels, *, sparse: bool) -> str:
    """Energy in faint pixels, where there are few bright ones or a raised floor goes with it."""
    share, floor = levels.faint_share(_VISIBLE_LEVEL), levels.doppler_smear[1]
    if (share > _STRAY_SHARE and floor > _RAISED_LEVEL) or (share > _FAINT_SHARE and sparse):
        return (
            f"{share:.0%} of the echo's energy is faint and spread out, as where only a part of "
            f"the target or of a wide turn is in focus. State known angles, or try {_SHORTER}."
        )
    return ""


def _drift(image: Image, levels: Levels, cell_pixels: FloatArray, each_pulse_phased: bool) -> str:
    """No image in focus is sharpened by a shorter dwell, and none has parts that move."""
    looks = Looks.of(image.pixels, levels, cell_pixels)
    if (shortening_nats := looks.shortening_nats()) > 0:
        return (
            "The middle of the dwell alone gives a sharper image, as when the target tumbles. Try "
            f"{_SHORTER}, or --former stft."
        )
    if looks.moved_share(_MIN_OVERLAP, _GHOST_LEVEL) > _MINOR_SHARE / 2:
        return (
            "A part of the image moves during the dwell, as a second target or an aliased part "
            f"would. Try {_GATE}, or {_SHORTER}."
        )
    # A free phase for each pulse can sharpen one part of a dense target, and smear the rest.
    # Less haze is allowed where the whole dwell is hardly sharper than its middle.
    allowed = _FAINT_SHARE if shortening_nats > -_RESOLVED_NATS else _MAJOR_SHARE
    if each_pulse_phased and (share := levels.haze_share(2 * _GHOST_LEVEL, cell_pixels)) > allowed:
        return (
            f"{share:.0%} of the echo is a haze about its brightest part, which may be all that "
            "the autofocus has focused. If the motion is smooth, try --autofocus joint-entropy."
        )
    return ""


def _blur(image: Image, levels: Levels, cell_pixels: FloatArray) -> str:
    """A long, thin part of a target is wide too, so the tests ask whether refocusing gains."""
    pixels = image.pixels / (np.abs(image.pixels).max() * np.float32(levels.noise**0.5))

    def cutouts(rows: int, columns: int, least: float, most: int) -> Cutouts:
        least = max(least, 2 * levels.threshold) / levels.noise
        return Cutouts.about_peaks(pixels, cell_pixels, np.array([rows, columns]), least, most)

    tiles = cutouts(SEARCH_CELLS, SEARCH_CELLS, _VISIBLE_LEVEL, _TILES)
    width = float(np.median(cutouts(0, SEARCH_CELLS, _GHOST_LEVEL, _LINES).widths(1)))
    # An error of the sweep is the same all over the image.
    common_nats = np.average(tiles.refocus_nats(_SWEEP_ORDERS, common=True), 0, tiles.energies)
    if common_nats > (CLEAR_NATS / 2 if width > _MAX_WIDTH else _SWEEP_NATS):
        return (
            f"The peaks are out of focus in range, and {width:.1f} times as wide as the bandwidth "
            "allows. Calibrate the sweep (--calibration), or check the alignment (--align auto)."
        )
    lines, remedy = cutouts(_LINE_CELLS, 0, _GHOST_LEVEL / 2, _LINES), f"Try {_SHORTER}."
    own_nats = lines.refocus_nats([(2, 0), (3, 0), (2, 0)])
    blurred = (own_nats > 2 * CLEAR_NATS) & (lines.likeness * np.exp(own_nats) > _POINT_LIKENESS)
    if np.average(blurred, 0, lines.energies) > _STRAY_SHARE / 2:
        how = "out of focus in cross-range"  # a blur may leave a narrow core on wide skirts
        if (width := float(np.median(lines.widths(0)[blurred]))) > _MAX_WIDTH:
            how = f"{width:.1f} times as wide in cross-range as the dwell allows"
        return f"Isolated scatterers are {how}. {remedy}"
    for axis, name in enumerate(("aperture", "band")):
        if tiles.agreement(axis) < _MIN_AGREEMENT:
            return f"The two halves of the {name} give different images. {remedy}"
    own_nats = tiles.refocus_nats(_MOTION_ORDERS)
    worst_nats = own_nats[tiles.energies >= _MINOR_SHARE * tiles.energies.max()].max()
    few_points = len(lines.spectra) <= _TILES // 2  # so that no speckle can gain by chance
    if worst_nats > _BLURRED_NATS / (2 if few_points else 1):
        return (
            "A part of the image is out of focus, as a second target or a part that moves by "
            f"itself would be. Try {_GATE}, or {_SHORTER}."
        )
    return ""


def _too_faint(
    history: PhaseHistory,
    levels: Levels,
    cell_pixels: FloatArray,
    each_pulse_aligned: bool,
) -> str:
    """Where the search for a motion may have focused only a part of the echo, or noise."""
    if each_pulse_aligned and levels.strongest_range_share(cell_pixels[1]) > _MAJOR_SHARE:
        fitted_nats = history.pulses * (PHASE_FIT_NATS + np.log(len(history.frequencies_hz)))
        if evidence_nats(history) < _FIT_MARGIN * fitted_nats:
            return (
                "Aligning each pulse by itself may have lined up noise or speckle into the one "
                "sharp point. If the motion is smooth, try --autofocus joint-entropy."
            )
    # One peak above this level is by itself more evidence than is asked for.
    if (
        levels.noise * 4 * NOISE_EVIDENCE_NATS > 1
        and evidence_nats(history) < 2 * NOISE_EVIDENCE_NATS
    ):
        return (
            "The echo is barely above the noise, where a wrong motion can focus a part of it. "
            f"Try {_GATE} close about the target."
        )
    return ""
