"""Between stages 4 and 5: estimate the samples that are lost, and say how far to trust them."""

from dataclasses import dataclass, field

from .._clean import fill, lost_share, notch_hz
from .._constants import MIN_PULSES, NEGLIGIBLE_NATS
from .._core import Motion, PhaseHistory
from .._rotation import is_wide_scan
from ._form import rotation_of_pass
from ._options import AutoOptions

_MAX_SHARE = 0.8  # of the samples: with more lost, the pulses are separate looks and not one dwell
_TRUSTED_SHARE = 0.65  # with more lost, ghosts are nearly as strong as their scatterers
_MINOR_SHARE = 0.15  # with less lost, ghosts stay under -15 dB whatever is estimated
_MAX_BLIND_SHARE = 0.5  # a notch takes one stretch of the dwell, which is harder to bridge
# A model that has found the scatterers is as strong in the lost samples as in the measured ones.
_AGREES = 0.7


@dataclass(frozen=True)
class Estimated:
    """The outcome of this step. `motion` is what to form the image from."""

    motion: Motion
    reason: str
    estimates: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


def estimate_lost(history: PhaseHistory, motion: Motion, options: AutoOptions) -> Estimated:
    """Fill the gaps, the blanks and the clutter notch of `history`, whose motion is known.

    A lost share s puts about s of each scatterer's energy into sidelobes, as a phase error of
    sqrt(s) radians does.
    """
    if options.estimate_missing is False:
        return Estimated(motion, "as stated")
    share, notched = lost_share(history), notch_hz(history)
    if not notched and share <= (0 if options.estimate_missing else NEGLIGIBLE_NATS):
        if history.angles_rad is not None:
            return Estimated(motion, "too little is blanked, and missing angles are not estimated")
        return Estimated(motion, "too little is lost to raise the sidelobes")
    if not motion.target_found:
        return Estimated(motion, "there is no target to estimate them from")
    if history.pulses < MIN_PULSES or is_wide_scan(history):
        return Estimated(motion, "no one set of scatterers can be fitted to these pulses")
    if share > _MAX_SHARE and not options.estimate_missing:
        return Estimated(motion, f"{share:.0%} of the samples are lost, too many to estimate")

    filled = fill(history, motion, rotation_of_pass(motion))
    total = float(share + (1 - share) * min(filled.notch_share, 1))
    note = (
        f"{total:.1%} of the samples were missing, blanked or notched out, and are estimated from "
        "the rest. To see the image without that, use --keep-missing."
    )
    doubts = []
    if total > _TRUSTED_SHARE or (
        share > _MINOR_SHARE and not _AGREES < filled.predicted < 1 / _AGREES
    ):
        doubts.append(
            f"The rest of the samples do not determine the {total:.0%} that were lost, so expect "
            "ghosts and dim scatterers. Image a stretch without gaps (--start, --stop)."
        )
    if filled.blind_share > _MAX_BLIND_SHARE:
        doubts.append(
            "The clutter notch covers a part of the target's Doppler for "
            f"{filled.blind_share:.0%} of the dwell, so scatterers may be missing. Try another "
            "span (--start, --stop), or another PRF."
        )
    reason = "as stated" if options.estimate_missing else "their loss would raise the sidelobes"
    notes = (note,) * (total > NEGLIGIBLE_NATS or bool(share))
    return Estimated(filled.motion, reason, {"estimated_share": total}, notes, tuple(doubts))
