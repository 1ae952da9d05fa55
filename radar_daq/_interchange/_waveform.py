"""The waveform of an import: from the options first, then from the file, then by assumption."""

import math
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import RadarDaqError
from .._config import Waveform, format_quantity
from ._readers import ImportOptions, SourceFile, flag, is_real

_MAX_UNEVENNESS = 0.05  # in steps; at most 9 degrees of phase error at the range window's edge
_NEEDED = {"if": ("sample_rate_hz", "sweep_s", "intermediate_hz", "near_m", "far_m")}


def waveform_of(source: SourceFile, options: ImportOptions) -> tuple[Waveform, list[str]]:
    """The waveform, and what was assumed to complete it."""
    first = source.read(slice(1))
    count, assumptions = first.shape[1], []
    if count < 2:
        raise RadarDaqError(f"{source.path}: a pulse has only one sample. Check --pulse-axis.")
    stated = _stated_in_file(source, options)
    names = {field.name for field in fields(Waveform)}
    given = {name: value for name, value in options.given().items() if name in names}
    values = stated | given
    if "time_s" in source.columns and "prf_hz" in stated:
        values["prf_hz"] = stated["prf_hz"]  # the file's times are kept, so the PRF must match
    for name in [name for name in given if name in stated and name.endswith("_hz")]:
        if not math.isclose(given[name], stated[name], rel_tol=0.01):
            assumptions.append(
                f"The file gives {format_quantity(stated[name], 'Hz')} for {flag(name)}; "
                f"used {format_quantity(values[name], 'Hz')}."
            )
    if source.frequencies_hz is not None and not (is_real(first) or "sample_rate_hz" in values):
        values.setdefault("domain", "frequency")
    if "domain" not in values:
        timed = is_real(first) or "sample_rate_hz" in values
        values["domain"] = "beat" if timed else "frequency"
        what = "a deramped beat signal" if timed else "one for each frequency"
        assumptions.append(f"Took the samples as {what}; --domain settles it.")
    if "baseband" in given and values["domain"] != "range":
        raise RadarDaqError(
            f"{source.path}: --baseband and --no-baseband are for range profiles, and the domain "
            f"is {values['domain']}. Leave that out, or give --domain range."
        )
    if is_real(first) and values["domain"] in ("frequency", "range"):
        assumptions.append(
            "The samples are real, so the image will have a mirror twin. If their imaginary part "
            "is elsewhere, give --imaginary or --iq."
        )
    if "prf_hz" not in values and ("angle_rad" in source.columns or options.angle_step_deg):
        values["prf_hz"] = 1.0
        assumptions.append("Without --prf, Doppler is counted as if one pulse came each second.")
    needed = ("carrier_hz", "bandwidth_hz", "prf_hz", *_NEEDED.get(values["domain"], ()))
    if missing := [flag(name) for name in needed if name not in values]:
        raise RadarDaqError(
            f"{source.path} does not say all about its radar. Give {', '.join(missing)}: numbers "
            "in SI units, or with a unit as in 9.66GHz."
        )
    _check_band(source, values)
    return Waveform(**values | _sweep_timing(values, count, assumptions)), assumptions


def _stated_in_file(source: SourceFile, options: ImportOptions) -> dict[str, Any]:
    stated: dict[str, Any] = {}
    if source.frequencies_hz is not None:
        count = len(source.frequencies_hz)
        lowest_hz, step_hz = _even_steps(source, source.frequencies_hz)
        middle = (count - 1) / 2 if options.domain == "beat" else count // 2
        stated["carrier_hz"] = lowest_hz + middle * abs(step_hz)
        stated["bandwidth_hz"] = count * abs(step_hz)
        stated["falling"] = step_hz < 0
    if "time_s" in source.columns and source.pulses > 1:
        stated["prf_hz"] = float(1 / np.median(np.diff(source.columns["time_s"])))
    return stated | dict(source.waveform)


def _even_steps(source: SourceFile, frequencies_hz: NDArray[np.float64]) -> tuple[float, float]:
    """The lowest frequency and the step of the straight line that fits best."""
    if not (np.isfinite(frequencies_hz).all() and frequencies_hz.min() > 0):
        raise RadarDaqError(
            f"{source.path}: the frequencies must be absolute, so finite and above zero, but the "
            f"least is {frequencies_hz.min():g} Hz. --carrier and --bandwidth can stand for them."
        )
    index = np.arange(len(frequencies_hz)) - (len(frequencies_hz) - 1) / 2
    step_hz = float(index @ (frequencies_hz - frequencies_hz.mean()) / (index @ index))
    line_hz = frequencies_hz.mean() + index * step_hz
    stray_hz = abs(frequencies_hz - line_hz)
    rounding_hz = np.finfo(np.float32).eps * frequencies_hz.max()
    if not step_hz or stray_hz.max() > max(_MAX_UNEVENNESS * abs(step_hz), rounding_hz):
        raise RadarDaqError(
            f"{source.path}: the frequencies are not evenly spaced. Number {stray_hz.argmax()} is "
            f"{stray_hz.max():.4g} Hz off steps of {step_hz:.6g} Hz. Resample them, or sweep "
            "linearly."
        )
    return float(line_hz.min()), step_hz


def _check_band(source: SourceFile, values: dict[str, Any]) -> None:
    carrier_hz, bandwidth_hz = values["carrier_hz"], values["bandwidth_hz"]
    if not 0 < bandwidth_hz < 2 * carrier_hz < math.inf or not 0 < values["prf_hz"] < math.inf:
        raise RadarDaqError(
            f"{source.path}: a bandwidth of {bandwidth_hz:g} Hz does not fit round a carrier of "
            f"{carrier_hz:g} Hz. Check the units of --carrier and --bandwidth."
        )


def _sweep_timing(values: dict[str, Any], count: int, assumptions: list[str]) -> dict[str, Any]:
    sweep_s, rate_hz = values.get("sweep_s"), values.get("sample_rate_hz")
    if values["domain"] in ("frequency", "range"):
        return {"step_interval_s": sweep_s / count} if sweep_s else {}
    if not (sweep_s or rate_hz):
        sweep_s = 1 / values["prf_hz"]
        assumptions.append(
            "Took each ramp to last until the next pulse; --sweep or --sample-rate settles it."
        )
    sweep_s = sweep_s or count / values["sample_rate_hz"]
    return {"sweep_s": sweep_s, "sample_rate_hz": rate_hz or count / sweep_s}
