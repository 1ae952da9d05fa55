"""The options that choose a recipe, which every command that makes images takes."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

RecipePath = Annotated[
    Path | None,
    typer.Option(
        "--recipe",
        metavar="FILE",
        help="A recipe in TOML, or an image file to repeat. [default: the recording's own]",
    ),
]

# By recipe key: flag, placeholder and help. A flag without a placeholder is a switch.
_OPTIONS = {
    "align": ("--align", "METHOD", "Range alignment: auto, none, subinteger, adjacent, ..."),
    "autofocus": ("--autofocus", "METHOD", "Autofocus: auto, none, pga, joint-entropy, ..."),
    "former": ("--former", "METHOD", "Image former: auto, range-doppler, polar, ..."),
    "window": ("--window", "NAME", "Taper: taylor, none, hann, hamming, blackman, ..."),
    "oversample": ("--oversample", "N", "The least number of pixels in a resolution cell."),
    "start_s": ("--start", "TIME", "Start of the time span, from the first pulse."),
    "stop_s": ("--stop", "TIME", "End of the time span."),
    "near_m": ("--near", "RANGE", "Near edge of the range gate."),
    "far_m": ("--far", "RANGE", "Far edge of the range gate."),
    "remove_clutter": ("--remove-clutter/--keep-clutter", None, "What to do with static echoes."),
    "remove_interference": (
        "--remove-interference/--keep-interference",
        None,
        "What to do with samples that other transmitters spoilt.",
    ),
    "estimate_missing": (
        "--estimate-missing/--keep-missing",
        None,
        "What to do with gaps and blanked samples.",
    ),
    "correct_sweep": (
        "--correct-sweep/--keep-sweep",
        None,
        "Whether to autofocus across frequency.",
    ),
    "separate_targets": (
        "--separate-targets/--one-target",
        None,
        "Whether to look for further targets.",
    ),
    "target": ("--target", "N", "Which target to image, from 1 for the strongest."),
    "calibration": ("--calibration", "FILE", "A calibration to apply, or none."),
    "overrides.carrier_hz": ("--carrier", "FREQUENCY", "Override the recording's carrier."),
    "overrides.bandwidth_hz": ("--bandwidth", "FREQUENCY", "Override its bandwidth."),
    "overrides.prf_hz": ("--prf", "FREQUENCY", "Override its pulse rate."),
    "overrides.conjugate": ("--conjugate/--no-conjugate", None, "Override its phase sign."),
    "overrides.baseband": (
        "--baseband/--no-baseband",
        None,
        "Whether range profiles' spectrum is centred on zero.",
    ),
}
_SET = typer.Option("--set", metavar="KEY=VALUE", help="Any recipe key: overrides.sweep_s=2ms.")


def with_recipe_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `changes` parameter with the recipe options, collected into a dict."""

    @functools.wraps(command)
    def run(settings: list[str] | None, **arguments: Any) -> None:
        from .._config import parse_changes

        given = {key: arguments.pop(_argument(key)) for key in _OPTIONS}
        changes = {key: value for key, value in given.items() if value is not None}
        command(changes=parse_changes(settings) | changes, **arguments)

    kinds = {
        _argument(key): Annotated[
            (str if metavar else bool) | None, typer.Option(flag, metavar=metavar, help=text)
        ]
        for key, (flag, metavar, text) in _OPTIONS.items()
    } | {"settings": Annotated[list[str] | None, _SET]}
    parameters = list(inspect.signature(command).parameters.values())
    place = [parameter.name for parameter in parameters].index("changes")
    parameters[place : place + 1] = [
        parameters[place].replace(name=name, default=None, annotation=kind)
        for name, kind in kinds.items()
    ]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    return run


def _argument(key: str) -> str:
    return key.removeprefix("overrides.")
