"""From one CPI to its checked image: stages 4 to 6, and a second try where the first fails."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import cast

from .._clean import with_blank_pulses
from .._constants import CLEAR_NATS, NEGLIGIBLE_NATS
from .._core import Dwell, FocusResult, Image, Motion, PhaseHistory, Quality, Selection
from .._core import correction, crop_range, pixel_counts
from .._rotation import Rotation, uniform
from ._check import ReferenceGrid, check_image, measure_input, with_doubts
from ._compensate import choose_compensation, other_way_round
from ._estimate import Estimated, estimate_lost
from ._form import choose_rotation, form
from ._options import ROTATION_FORMERS, AutoOptions, Former

Before = tuple[Quality, ReferenceGrid]
_PLANE_WAVES = "backprojection was blurred, and plane wavefronts fit these data better"


@dataclass(frozen=True)
class Finished:
    """A checked image, and what it was formed from.

    Attributes:
        checked: The image and its verdict. Its motion holds the samples that were imaged.
        motion: The same with only the measured ones.
        estimated: What was done about the lost ones.
        rotation: Over the pulses that were imaged.
    """

    checked: FocusResult
    motion: Motion
    estimated: Estimated
    rotation: Rotation | None

    @property
    def filled(self) -> bool:
        return bool(self.estimated.estimates)

    @property
    def result(self) -> FocusResult:
        """`checked`, with what was estimated and how far that can be trusted."""
        checked, estimated = self.checked, self.estimated
        estimates = {**checked.estimates, **estimated.estimates}
        notes = *estimated.notes, *checked.notes
        return with_doubts(replace(checked, estimates=estimates, notes=notes), estimated.doubts)


def compensated(history: PhaseHistory, options: AutoOptions) -> tuple[Motion, Before]:
    """Stage 4, and the input's quality. An image that would be too large is refused first."""
    pixel_counts(Dwell.of(uniform(history)).slots, len(history.frequencies_hz), options.oversample)
    with ThreadPoolExecutor(1) as second_core:
        measured = second_core.submit(measure_input, history, options)
        return choose_compensation(history, options), measured.result()


def finish(history: PhaseHistory, motion: Motion, before: Before, options: AutoOptions) -> Finished:
    """Stages 5 and 6, for the motion that was found in `history`."""
    estimated = estimate_lost(history, motion, options)
    rotation, seconds = choose_rotation(estimated.motion, options)
    formed, step = form(estimated.motion, rotation, options, seconds)
    checked = check_image(estimated.motion, formed, step, options, before)
    return _retried(Finished(checked, motion, estimated, rotation), before, options)


def _retried(made: Finished, before: Before, options: AutoOptions) -> Finished:
    """The same, or where its image is doubtful, a better one that another guess gives."""
    result, motion, rotation = made.checked, made.checked.motion, made.rotation
    if result.verdict != "doubtful":
        return made
    retries = []
    if other := other_way_round(motion, options):
        turn, searched_s = choose_rotation(other, options)
        retries.append((other, turn, *form(other, turn, options, searched_s)))
    # A field solver's waves are plane at any stated distance, and then their curvature blurs.
    if options.former == "auto" and result.steps[-1].method == "backprojection":
        formed, step = form(motion, rotation, replace(options, former="polar"), 0.0)
        retries.append((motion, rotation, formed, replace(step, reason=_PLANE_WAVES)))
    for other, turn, formed, step in retries:
        second = check_image(other, formed, step, options, before)
        margin_nats = NEGLIGIBLE_NATS if second.verdict == "focused" else CLEAR_NATS
        if second.after.entropy < result.after.entropy - margin_nats:
            result, rotation = second, turn
    return Finished(result, made.motion if made.filled else result.motion, made.estimated, rotation)


def uncleaned_image(
    given: PhaseHistory, selection: Selection, made: Finished, options: AutoOptions
) -> Image:
    """The samples as they were `given`, in the same gate and CPI and with the same motion."""
    chosen, first = selection.history, selection.first_pulse + selection.cpi.start
    raw = replace(given.select(slice(first, first + chosen.pulses)), mask=None)
    if len(chosen.frequencies_hz) < len(raw.frequencies_hz):
        half_m = (chosen.range_window_m - chosen.range_cell_m / 2) / 2
        raw = crop_range(raw, chosen.reference_range_m - half_m, chosen.reference_range_m + half_m)
    still = replace(raw, samples=raw.samples * correction(chosen, made.motion, raw))
    if made.filled:
        still, _ = with_blank_pulses(still)
    name = made.result.steps[-1].method
    choices = replace(
        options, former=cast(Former, name if name in ROTATION_FORMERS else "range-doppler")
    )
    return form(replace(made.result.motion, history=still), made.rotation, choices, 0.0)[0].image
