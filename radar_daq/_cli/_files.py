"""The commands that look after files: info, verify, recover and export."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from .._base import RadarDaqError
from .._config import format_quantity
from ._console import Console, Json, Overwrite, table
from ._verdict import closing_lines

File = Annotated[Path, typer.Argument(metavar="FILE", help="A recording, image or calibration.")]
NewRecording = Annotated[Path, typer.Option("--output", "-o", help="The recording to write.")]

_ENDINGS = {
    "complete": "complete",
    "stopped": "stopped early",
    "failed": "failed",
    "interrupted": "interrupted, or still being written; the pulses saved so far are here",
    "recovered": "recovered from another file",
}
_DOMAINS = {
    "beat": "deramped beat signal",
    "if": "pulses at an intermediate frequency",
    "steps": "frequency steps in time",
    "frequency": "frequency samples",
    "range": "range profiles",
}
_WAVEFORM = {
    "carrier_hz": ("Carrier", "Hz"),
    "bandwidth_hz": ("Bandwidth", "Hz"),
    "prf_hz": ("PRF", "Hz"),
    "sweep_s": ("Sweep", "s"),
    "sample_rate_hz": ("Sample rate", "S/s"),
    "near_m": ("Range window from", "m"),
    "far_m": ("Range window to", "m"),
}
_MAX_FILES_SHOWN = 4


def info(file: File, as_json: Json = False) -> None:
    """Show what a recording, an image or a calibration holds."""
    from .._store import IMAGE, RECORDING, describe

    about, closing = describe(file), []
    if about["format"] == IMAGE:
        from .._store import image_rows, radar_line, read_image

        made = read_image(file)
        about |= made.summary()
        rows = [("Recording", f"{made.recording.name}: {radar_line(made)}"), *image_rows(made)]
        closing = closing_lines(made)
    else:
        rows = list(_recording_rows(about) if about["format"] == RECORDING else _other_rows(about))
    heading = ("File", f"{file}: {about['format']}, format version {about['format_version']}")
    Console(as_json).result(about, "\n".join([table([heading, *rows]), *closing]))


def verify(file: File, as_json: Json = False) -> None:
    """Check every checksum in a file, and name any damaged pulses."""
    from .._store import name_spans, verify

    with Console(as_json) as console:
        found = verify(file, listener=console)
        text = f"{file} is {'intact' if found.intact else 'damaged'}."
        if found.intact and found.ending:
            text += f" It holds {found.pulses} pulses. Ending: {_ENDINGS[found.ending]}."
        console.result({"intact": found.intact} | asdict(found), text)
    if not found.intact:
        pulses = name_spans(found.damaged_pulses)
        remedy = f" `radar-daq recover {file} -o NEW.h5` saves {'the rest' if pulses else 'it'}."
        raise RadarDaqError(
            f"{file} is damaged in {', '.join(f'/{name}' for name in found.damaged_arrays)}"
            + f", at pulses {pulses}" * bool(pulses)
            + "."
            + remedy * bool(found.ending)
        )


def recover(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording. It is only read.")],
    output: NewRecording,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Copy the sound pulses of a damaged or interrupted recording to a new one."""
    from .._store import name_spans, recover

    with Console(as_json) as console:
        saved = recover(file, output, overwrite=overwrite, listener=console)
        lost = name_spans(saved.lost_pulses)
        loss = f"Lost: pulses {lost}, which now show as gaps." if lost else "None was lost."
        console.result(asdict(saved), f"Saved {saved.pulses} pulses in {output}. {loss}")


def export(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording or an image.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            help="Of a recording: .mat, .sigmf-meta or .sigmf. Of an image: .mat, .npz or .png.",
        ),
    ],
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Convert a recording or an image to the format that the output's suffix names."""
    from .._interchange import export

    with Console(as_json) as console:
        files = export(file, output, overwrite=overwrite, listener=console)
        console.result({"files": files}, f"Wrote {' and '.join(map(str, files))}.")


def _recording_rows(about: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    waveform, origin = about["waveform"], about["origin"]
    yield (
        "Started",
        (about["started_utc"] or "not known") + ", on a simulated bench" * about["simulated"],
    )
    yield "Ending", ": ".join(filter(None, [_ENDINGS[about["ending"]], about["ending_message"]]))
    yield "Pulses", f"{about['pulses']} in {about['duration_s']:.4g} s"
    paired = " I/Q" * (about["channels"] == 2)
    kind = f"{about['sample_type']}{paired}, {_DOMAINS[waveform['domain']]}"
    yield "Samples", f"{about['samples']} a pulse, {kind}"
    if waveform["baseband"] is not None:
        yield "Spectrum", "centred on zero (baseband)" if waveform["baseband"] else "from bin 0"
    for name, (label, unit) in _WAVEFORM.items():
        if waveform[name] is not None:
            yield label, format_quantity(waveform[name], unit, 6)
    if about["angles_deg"]:
        yield "Angles", "{:.6g} to {:.6g} deg".format(*about["angles_deg"])
    yield "Bursts", str(about["bursts"])
    yield "Gaps", f"{about['gaps']}, of {about['gaps_s']:.3g} s in all" if about["gaps"] else "none"
    yield "Missed triggers", str(about["missed_triggers"] or "none")
    if about["clipped_pulses"] is not None:
        yield "Clipped pulses", str(about["clipped_pulses"] or "none")
    yield "Size", format_quantity(about["size_bytes"], "B", 3)
    for role, values in about["instruments"].items():
        identity = [str(values[key]) for key in ("maker", "model", "serial") if key in values]
        yield "AWG" if role == "awg" else role.capitalize(), " ".join(identity)
    files = origin.get("files", [])
    for file in files[:_MAX_FILES_SHOWN]:
        yield "Imported from", f"{file['name']}, SHA-256 {file['sha256'][:16]}..."
    if more := len(files[_MAX_FILES_SHOWN:]):
        yield "", f"and {more} more"
    yield from (("Assumed", each) for each in origin.get("assumptions", []))
    yield from (("Notes", line) for line in about["notes"].splitlines())
    yield from (("Warning", each) for each in about["warnings"])


def _other_rows(about: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in about["attributes"].items():
        if not name.startswith("format"):
            yield name, " ".join(str(value).split())[:200]
    for name, shape in about["arrays"].items():
        yield f"/{name}", " x ".join(map(str, shape or (1,)))
