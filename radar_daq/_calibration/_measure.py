"""From the recordings of an empty scene and of a reference target to a calibration."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import math
import uuid
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from typing import NamedTuple

import numpy as np

from processing import PhaseHistory, crop_range
from processing.calibration import Echo, Imbalance, Reference, Response, correct, estimate_imbalance
from processing.calibration import estimate_response, find_echo, mean_pulse, point_response
from processing.calibration import subtract_background

from .._base import RadarDaqError, file_sha256
from .._config import SPEED_OF_LIGHT_M_S, CalibrationSection
from .._store import Calibration, CaptureInfo, FrontEnd, Recording, differences, gain_settings
from .._store import phase_history, setup_values, true_gate_m
from ._limits import checks_of, sidelobe_advice

MAX_PULSES = 1024
_MARGIN_CELLS = 64
_SHOWN_CELLS = 48


class PointEchoes(NamedTuple):
    """The reference's echo, scaled to a point of unit amplitude, before and after correction."""

    before: PhaseHistory
    after: PhaseHistory


def measure(
    empty: Recording, loaded: Recording, reference: Reference, section: CalibrationSection
) -> tuple[Calibration, PointEchoes]:
    """Calibrate from the `empty` scene and the scene `loaded` with the reference.

    Raises RadarDaqError where the recordings cannot give a calibration.
    """
    _check_pair(empty, loaded)
    header, waveform, scenes = loaded.header, loaded.header.waveform, (empty, loaded)
    zero_beat_m = waveform.reference_range_m if waveform.domain in ("beat", "steps") else None
    try:
        front_end, notes = _front_end(scenes, reference)
        background, scene = _read_scenes(scenes, front_end)
        echo = find_echo(background, scene, *_unmirrored_m(loaded))
        estimate = partial(estimate_response, gate_m=section.gate_m, zero_beat_m=zero_beat_m)
        response = estimate(subtract_background(scene, background), echo, reference)
        # Cross-validate: estimate a response from half of the pulses, and test it on the rest.
        (early, late), (first, second) = _halves(background), _halves(scene)
        alone = subtract_background(second, late)
        gate_m = true_gate_m(scene, waveform, waveform)
        of_first = estimate(subtract_background(first, early), echo, reference)
        point_echoes = _point_echoes(alone, of_first, reference, echo, gate_m)
        before, after = point_response(point_echoes.before), point_response(point_echoes.after)
    except ValueError as error:
        raise RadarDaqError(f"No calibration from {loaded.path}: {error}.") from error
    if scene.pulses < 2:
        notes.append("With one pulse, the report is of the very pulse that gave the calibration.")
    checks = checks_of(before, after, point_echoes.after, reference, section.limits)
    if not checks["peak_sidelobe_db"].passed:
        notes.append(sidelobe_advice(after))
    calibration = Calibration(
        id=str(uuid.uuid4()),
        created_utc=datetime.now(UTC).isoformat(timespec="seconds"),
        software_version=version("radar-daq"),
        simulated=empty.header.simulated or header.simulated,
        waveform=waveform,
        settings=gain_settings(header.instruments),
        instruments=header.instruments,
        reference=reference,
        captures={"empty": _capture_info(empty), "reference": _capture_info(loaded)},
        response=response,
        imbalance=front_end.imbalance,
        background=mean_pulse(background),
        margin_m=front_end.margin_m,
        before=before,
        after=after,
        checks=checks,
        drift=None,
        notes=tuple(notes),
    )
    return calibration, point_echoes


def _check_pair(empty: Recording, loaded: Recording) -> None:
    first, second = (
        setup_values(each.header.waveform, gain_settings(each.header.instruments))
        for each in (empty, loaded)
    )
    if found := differences(first, second):
        raise RadarDaqError(
            f"{empty.path} does not match {loaded.path}: it has {found}. Record both scenes with "
            "one configuration."
        )
    for each in (loaded, empty):
        if each.clipped is not None and (clipped := int(each.clipped.sum())):
            raise RadarDaqError(
                f"No calibration from {each.path}: {clipped} of its {each.pulses} pulses are "
                "clipped. Raise digitizer.range_v, lower generator.power_dbm, or use a smaller "
                "reference."
            )


def _front_end(scenes: Sequence[Recording], reference: Reference) -> tuple[FrontEnd, list[str]]:
    """A front end whose range margin covers the radar's delay and which corrects I/Q imbalance.

    Also returns any notes for the report.
    """
    loaded = scenes[1]
    waveform = loaded.header.waveform
    margin_m = _MARGIN_CELLS * SPEED_OF_LIGHT_M_S / (2 * waveform.bandwidth_hz)
    # The first pass uses a wide margin, because the delay is not yet known.
    wide = FrontEnd(8 * margin_m, reference.range_m)
    background, scene = _read_scenes(scenes, wide)
    echo = find_echo(background, scene, *_unmirrored_m(loaded))
    margin_m += abs(echo.range_m - reference.range_m) + 4 * echo.spread_m
    imbalance: Imbalance | None = None
    notes = []
    if waveform.domain in ("beat", "steps") and _is_complex(loaded):
        mirror_empty, mirror = _read_scenes(scenes, wide, conjugate=True)
        imbalance = estimate_imbalance(
            subtract_background(scene, background), subtract_background(mirror, mirror_empty)
        )
        if imbalance is None:
            notes.append(
                "The I/Q imbalance was not measured: at this range the reference falls on its own "
                f"mirror image. Move it by {8 * scene.range_cell_m:.2g} m, and calibrate again."
            )
    return FrontEnd(margin_m, reference.range_m, imbalance), notes


def _read_scenes(
    scenes: Sequence[Recording], front_end: FrontEnd, conjugate: bool = False
) -> list[PhaseHistory]:
    waveform = scenes[0].header.waveform
    waveform = replace(waveform, conjugate=waveform.conjugate != conjugate)
    return [
        phase_history(each, waveform=waveform, pulses=slice(MAX_PULSES), convert=front_end)
        for each in scenes
    ]


def _is_complex(recording: Recording) -> bool:
    return recording.pulse_shape[1:] == (2,) or recording.sample_type.kind == "c"


def _unmirrored_m(recording: Recording) -> tuple[float, float]:
    """The span of ranges that holds no mirror image.

    A beat signal has images below zero range, and a real one also above half the sample rate.
    """
    waveform = recording.header.waveform
    if waveform.domain != "beat" or not waveform.sample_rate_hz:
        return -math.inf, math.inf
    if _is_complex(recording):
        return 0.0, math.inf
    samples = (waveform.sweep_s or 0) * waveform.sample_rate_hz or recording.pulse_shape[0]
    span_m = samples * SPEED_OF_LIGHT_M_S / (4 * waveform.bandwidth_hz)
    return waveform.reference_range_m, waveform.reference_range_m + span_m


def _halves(history: PhaseHistory) -> tuple[PhaseHistory, PhaseHistory]:
    half = history.pulses // 2
    return history.select(slice(max(half, 1))), history.select(slice(half, None))


def _point_echoes(
    alone: PhaseHistory,
    response: Response,
    reference: Reference,
    echo: Echo,
    gate_m: tuple[float, float],
) -> PointEchoes:
    point = replace(alone, samples=alone.samples / reference.amplitude_m(alone.frequencies_hz))
    reach_m = min(_SHOWN_CELLS * alone.range_cell_m, echo.room_m)
    smeared_m = min(reach_m + echo.spread_m, echo.room_m)
    spans_m = np.clip(np.abs(np.subtract(gate_m, reference.range_m)), reach_m / 6, reach_m)
    # Give "before" the calibrated mean gain, so that the two can be compared on one scale.
    gain = reference.range_m**2 / 10 ** (float(np.mean(response.gain_db)) / 20)
    before = replace(point, samples=point.samples * gain)
    return PointEchoes(
        crop_range(before, echo.range_m - smeared_m, echo.range_m + smeared_m),
        correct(point, response, reference.range_m - spans_m[0], reference.range_m + spans_m[1]),
    )


def _capture_info(recording: Recording) -> CaptureInfo:
    return CaptureInfo(
        name=recording.path.name.encode(errors="backslashreplace").decode(),
        id=recording.id,
        sha256=file_sha256(recording.path),
        started_utc=recording.header.started_utc,
        pulses=recording.pulses,
        configuration=recording.header.configuration,
    )
