"""What a user can state, and the tables of the methods that can be named."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

from .. import align, autofocus, flyby, formers
from .._core import Motion, PhaseHistory
from .._numerics import Window

AlignMethod = Literal[
    "auto", "none", "subinteger", "adjacent", "peak", "centroid", "global", "profile-entropy"
]
AutofocusMethod = Literal[
    "auto",
    "none",
    "phase-entropy",
    "dominant-scatterer",
    "multiple-scatterer",
    "pga",
    "contrast",
    "entropy",
    "joint-entropy",
    "doppler-history",
]
Former = Literal[
    "auto",
    "range-doppler",
    "keystone",
    "modified-fourier",
    "stft",
    "spwvd",
    "rspwvd",
    "polar",
    "backprojection",
    "subaperture",
]
Method = Callable[[PhaseHistory], Motion]

ALIGNMENTS: dict[str, Method] = {
    "subinteger": align.subinteger,
    "adjacent": align.adjacent,
    "peak": align.peak,
    "centroid": align.centroid,
    "global": align.global_range,
    "profile-entropy": align.profile_entropy,
}
PHASE_AUTOFOCUS: dict[str, Method] = {
    "phase-entropy": autofocus.phase_entropy,
    "dominant-scatterer": autofocus.dominant_scatterer,
    "multiple-scatterer": autofocus.multiple_scatterer,
    "pga": autofocus.pga,
}
RANGE_AND_PHASE_AUTOFOCUS: dict[str, Method] = {
    "contrast": autofocus.contrast,
    "entropy": autofocus.entropy,
    "joint-entropy": autofocus.joint_entropy,
    "doppler-history": flyby.doppler_history,
}
DOPPLER_FORMERS: dict[str, Callable[..., formers.Formed]] = {
    "range-doppler": formers.range_doppler,
    "modified-fourier": formers.modified_fourier,
    "stft": formers.stft,
    "spwvd": formers.spwvd,
    "rspwvd": formers.rspwvd,
}
ROTATION_FORMERS: dict[str, Callable[..., formers.Formed]] = {
    "keystone": formers.keystone,
    "polar": formers.polar,
    "backprojection": formers.backprojection,
    "subaperture": formers.subaperture,
}


@dataclass(frozen=True, kw_only=True)
class AutoOptions:
    """What the user states to `image_target`. All that is left at its default, `auto` decides.

    Attributes:
        align: The method of range alignment.
        autofocus: The method of autofocus.
        former: The method of image formation.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.
        remove_clutter: Whether to subtract static echoes. By default they go if they hide a mover.
        remove_interference: Whether to blank samples that other transmitters have spoilt. By
            default they go if that lowers the image's floor.
        estimate_missing: Whether to estimate what gaps, blanks and a clutter notch took away. By
            default that is done wherever the loss would raise sidelobes.
        correct_sweep: Whether to autofocus across frequency. By default that is done if it clearly
            sharpens the image.
        separate_targets: Whether to look for further targets, and take each out of the others'
            images. By default that is done if the image holds echo that moves through it.
        target: Which target to image, from 1 for the strongest.
        keep_ranges: Choose no range gate, as after a `crop_range` of one's own.
        keep_pulses: Choose no burst and no CPI, as after a `PhaseHistory.select` of one's own.

    Raises:
        ValueError: A name is unknown, or `target` is under 1.
    """

    align: AlignMethod = "auto"
    autofocus: AutofocusMethod = "auto"
    former: Former = "auto"
    window: Window = "taylor"
    oversample: float = 2
    remove_clutter: bool | None = None
    remove_interference: bool | None = None
    estimate_missing: bool | None = None
    correct_sweep: bool | None = None
    separate_targets: bool | None = None
    target: int = 1
    keep_ranges: bool = False
    keep_pulses: bool = False

    def __post_init__(self) -> None:
        kinds = {"align": AlignMethod, "autofocus": AutofocusMethod, "former": Former}
        for option, kind in (kinds | {"window": Window}).items():
            if (name := getattr(self, option)) not in (names := get_args(kind)):
                raise ValueError(f"{option} must be one of {', '.join(names)}, not {name!r}")
        if self.target < 1:
            raise ValueError(f"target counts from 1, so it cannot be {self.target}")

    @property
    def full_aperture(self) -> bool:
        """Whether every pulse is imaged: because that is stated, or by Song's methods."""
        song = self.former == "subaperture" or self.autofocus == "doppler-history"
        return self.keep_pulses or song
