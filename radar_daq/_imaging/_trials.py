"""The methods that a comparison can try, and running one of them."""

import time
from dataclasses import dataclass

from processing import Image, PhaseHistory, Quality, Verdict, flyby, focus

from .._base import RadarDaqError
from .._config import Recipe, method_names
from .._store import method_chain

_STAGES = ("align", "autofocus", "former")
_SHORT, _SHORT_SHARE = "short-aperture", 0.1

_TRANSLATION = (
    "auto",
    "none+none+range-doppler",
    "subinteger+phase-entropy+range-doppler",
    "adjacent+phase-entropy+range-doppler",
    "peak+phase-entropy+range-doppler",
    "global+phase-entropy+range-doppler",
    "subinteger+dominant-scatterer+range-doppler",
    "subinteger+multiple-scatterer+range-doppler",
    "subinteger+pga+range-doppler",
    "none+contrast+range-doppler",
    "none+entropy+range-doppler",
    "none+joint-entropy+range-doppler",
)
_TURNTABLE = ("range-doppler", "keystone", "polar", "backprojection")
# The full aperture beside a short one, then with and without Doppler-history compensation.
_FLYBY = ("auto", _SHORT, "none+doppler-history+subaperture", "none+none+subaperture")


@dataclass(frozen=True)
class Trial:
    """What one method made of a recording.

    Attributes:
        method: The method as it was asked for.
        pulses: How many pulses it used.
        seconds: How long it took.
        ran: The methods that ran, with `auto` resolved.
        quality: The image's entropy, contrast and peak. None if the method failed.
        target_found: Whether the image holds more than noise.
        error: Why the method failed, or "".
        verdict: "focused", "doubtful" or "no-target". None if the method failed.
        verdict_reasons: Why, in sentences.
    """

    method: str
    pulses: int
    seconds: float
    ran: str = ""
    quality: Quality | None = None
    target_found: bool = False
    error: str = ""
    verdict: Verdict | None = None
    verdict_reasons: tuple[str, ...] = ()


def suitable_methods(history: PhaseHistory) -> tuple[str, ...]:
    if history.angles_rad is not None:
        return _TURNTABLE
    return _FLYBY if flyby.is_flyby(history) else _TRANSLATION


def attempt(history: PhaseHistory, recipe: Recipe, method: str) -> tuple[Trial, Image | None]:
    """Run one method. A failure is returned in the trial's `error`, with no image."""
    if method == _SHORT:
        count = max(round(_SHORT_SHARE * history.pulses), 1)
        history = history.select(
            slice((history.pulses - count) // 2, (history.pulses + count) // 2)
        )
    options = recipe.changed(stages_of(method)).methods()
    start = time.perf_counter()
    try:
        result = focus(history, **options)
    except Exception as error:
        reason = str(error) if isinstance(error, ValueError) else repr(error)
        return Trial(method, history.pulses, time.perf_counter() - start, error=reason), None
    # The steps' times leave out the plain image that `focus` forms to measure its gain.
    seconds, ran = sum(step.seconds for step in result.steps), method_chain(result.steps)
    trial = Trial(
        method,
        history.pulses,
        seconds,
        ran,
        result.after,
        result.target_found,
        verdict=result.verdict,
        verdict_reasons=result.verdict_reasons,
    )
    return trial, result.image


def stages_of(method: str) -> dict[str, str]:
    """Split "a+b+c" into recipe keys. Each name goes to the next stage that has such a method."""
    if method == _SHORT:
        return {}
    remaining, chosen = iter(_STAGES), {}
    for name in map(str.strip, method.split("+")):
        stage = next((stage for stage in remaining if name in method_names(stage)), None)
        if stage is None:
            known = [f"{stage}: {', '.join(method_names(stage))}" for stage in _STAGES]
            raise RadarDaqError(
                f'The method "{method}" has no place for "{name}". Give {_SHORT}, '
                "or join names with + in this order:\n  " + "\n  ".join(known)
            )
        chosen[stage] = name
    return chosen
