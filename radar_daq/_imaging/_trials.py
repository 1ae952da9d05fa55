"""The methods that a comparison can try, and the trying of one."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from processing import Image, PhaseHistory, Quality, flyby, focus, formers, shift_in_range

from .._errors import RadarDaqError
from ._figures import chain
from ._recipe import Recipe, method_names

_STAGES = ("align", "autofocus", "former")
_SHORT_SHARE = 0.1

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
_FLYBY = ("auto", "short-aperture", "none+doppler-history+subaperture", "straight-flight")


@dataclass(frozen=True)
class Trial:
    """What one method made of a recording.

    Attributes:
        method: As it was asked for.
        ran: What ran, with `auto` resolved.
        quality: None where the method failed, for the reason in `error`.
    """

    method: str
    seconds: float
    ran: str = ""
    quality: Quality | None = None
    target_found: bool = False
    error: str = ""


@dataclass(frozen=True, eq=False)
class _Formed:
    image: Image
    ran: str
    target_found: bool


def suitable_methods(history: PhaseHistory) -> tuple[str, ...]:
    if history.angles_rad is not None:
        return _TURNTABLE
    return _FLYBY if flyby.is_flyby(history) else _TRANSLATION


def check_method(method: str) -> None:
    if method not in _BASELINES:
        _stages(method)


def attempt(history: PhaseHistory, recipe: Recipe, method: str) -> tuple[Trial, Image | None]:
    """Whatever goes wrong is part of the outcome."""
    start = time.perf_counter()
    try:
        if method in _BASELINES:
            formed = _BASELINES[method](history, recipe)
        else:
            formed = _focus(history, recipe.changed(_stages(method)))
    except Exception as error:
        reason = str(error) if isinstance(error, ValueError) else repr(error)
        return Trial(method, time.perf_counter() - start, error=reason), None
    seconds, quality = time.perf_counter() - start, Quality.of(formed.image.pixels)
    return Trial(method, seconds, formed.ran, quality, formed.target_found), formed.image


def _stages(method: str) -> dict[str, str]:
    """Each name goes to the next stage that knows it."""
    remaining, chosen = iter(_STAGES), {}
    for name in map(str.strip, method.split("+")):
        stage = next((stage for stage in remaining if name in method_names(stage)), None)
        if stage is None:
            known = [f"{stage}: {', '.join(method_names(stage))}" for stage in _STAGES]
            raise RadarDaqError(
                f'The method "{method}" has no place for "{name}". Give {" or ".join(_BASELINES)}, '
                "or join names with + in this order:\n  " + "\n  ".join(known)
            )
        chosen[stage] = name
    return chosen


def _focus(history: PhaseHistory, recipe: Recipe) -> _Formed:
    result = focus(history, **recipe.methods())
    return _Formed(result.image, chain(result.steps), result.target_found)


def _short_aperture(history: PhaseHistory, recipe: Recipe) -> _Formed:
    """What a radar would see that kept only the middle of the dwell."""
    count = max(round(_SHORT_SHARE * history.pulses), 1)
    first = (history.pulses - count) // 2
    formed = _focus(history.select(slice(first, first + count)), recipe)
    return replace(formed, ran=f"{count} pulses: {formed.ran}")


def _straight_flight(history: PhaseHistory, recipe: Recipe) -> _Formed:
    """A flyby without Doppler-history compensation: only the best straight pass is taken out."""
    motion = flyby.doppler_history(history)
    if (straight := flyby.StraightPass.named_in(motion.estimates)) is None:
        raise ValueError("the target does not fly past in a straight line")
    times_s = history.times_s - history.times_s[[0, -1]].mean()
    motion_m = straight.range_m(times_s) - straight.range_m(np.zeros(1))
    rotation = straight.rotation(times_s, motion_m)
    options = recipe.model_dump(include={"window", "oversample"})
    formed = formers.subaperture(shift_in_range(history, -motion_m), rotation=rotation, **options)
    return _Formed(formed.image, "no Doppler-history compensation; subaperture", True)


_BASELINES: dict[str, Callable[[PhaseHistory, Recipe], _Formed]] = {
    "short-aperture": _short_aperture,
    "straight-flight": _straight_flight,
}
