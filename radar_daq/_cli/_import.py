"""The command that reads other people's files: import."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from ._console import Console, Json, Overwrite
from ._files import NewRecording


def _option(flag: str, metavar: str, meaning: str) -> Any:
    return typer.Option(None, flag, metavar=metavar, help=meaning, show_default=False)


def import_(
    context: typer.Context,
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="A file, several to join, or a folder.")
    ],
    output: NewRecording,
    carrier_hz: str | None = _option("--carrier", "HZ", "The middle of the band: 5.52GHz."),
    bandwidth_hz: str | None = _option("--bandwidth", "HZ", "The width of the band."),
    prf_hz: str | None = _option("--prf", "HZ", "Pulses a second."),
    domain: str | None = _option("--domain", "NAME", "frequency, range, beat or if."),
    pulse_axis: int | None = _option("--pulse-axis", "N", "0 if rows are pulses, 1 if columns."),
    variable: str | None = _option("--variable", "NAME", "The samples: data.fp, S21."),
    conjugate: bool | None = _option("--conjugate", "", "The phase has the opposite sign."),
    falling: bool | None = _option("--falling", "", "The frequency falls along a pulse."),
    baseband: bool | None = _option(
        "--baseband/--no-baseband", "", "Range profiles' spectrum is centred on zero, or not."
    ),
    format: str | None = _option(
        "--format", "NAME", "mat, npy, npz, hdf5, raw, sigmf, wav, touchstone or csv."
    ),
    notes: str | None = _option("--notes", "TEXT", "To keep in the recording."),
    sample_rate_hz: str | None = _option("--sample-rate", "HZ", "Of samples in time."),
    sweep_s: str | None = _option("--sweep", "S", "The time to cover the band: 20us."),
    intermediate_hz: str | None = _option("--intermediate", "HZ", "For --domain if."),
    reference_range_m: str | None = _option("--reference-range", "M", "The range of zero phase."),
    near_m: str | None = _option("--near", "M", "The range window's start."),
    far_m: str | None = _option("--far", "M", "The range window's end."),
    angle_step_deg: str | None = _option("--angle-step", "DEG", "The turn from pulse to pulse."),
    scale_v: str | None = _option("--scale", "V", "Volts a code."),
    offset: float | None = _option("--offset", "CODE", "The code of zero volts."),
    imaginary: str | None = _option("--imaginary", "NAME", "The imaginary part's variable."),
    frequencies: str | None = _option("--frequencies", "NAME", "The frequencies' variable."),
    frequency_unit: str | None = _option("--frequency-unit", "UNIT", "Hz, kHz, MHz, GHz or THz."),
    times: str | None = _option("--times", "NAME", "The pulse times' variable, in s."),
    angles: str | None = _option("--angles", "NAME", "The aspect angles' variable."),
    angle_unit: str | None = _option("--angle-unit", "UNIT", "deg or rad."),
    columns: str | None = _option("--columns", "LIST", "CSV: frequency_ghz,db,phase_deg."),
    samples: int | None = _option("--samples", "N", "In a pulse; I with Q is one."),
    channel: int | None = _option("--channel", "N", "The one to take, from 0."),
    type: str | None = _option("--type", "NAME", "Raw: int16, uint8, float32..."),
    byte_order: str | None = _option("--byte-order", "NAME", "Raw: little or big."),
    iq: str | None = _option("--iq", "NAME", "Raw: none, interleaved, planar or split."),
    iq_order: str | None = _option("--iq-order", "NAME", "Raw: iq or qi."),
    channels: int | None = _option("--channels", "N", "Raw: how many are interleaved."),
    pulses: int | None = _option("--pulses", "N", "Raw: take only the first N."),
    header_bytes: int | None = _option("--header-bytes", "N", "Raw: at the file's start."),
    pulse_header_bytes: int | None = _option(
        "--pulse-header-bytes", "N", "Raw: before each pulse."
    ),
    pulse_footer_bytes: int | None = _option("--pulse-footer-bytes", "N", "Raw: after each pulse."),
    sync_channel: int | None = _option("--sync-channel", "N", "WAV: the square wave's."),
    sync_edge: str | None = _option("--sync-edge", "NAME", "WAV: rising or falling."),
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Make a recording of MAT, NumPy, HDF5, raw binary, SigMF, WAV, Touchstone or CSV files."""
    from .._interchange import ImportOptions, import_recording

    own = ("files", "output", "overwrite", "as_json", "verbose", "log")
    options = ImportOptions(
        **{key: context.params[key] for key in context.params if key not in own}
    )
    with Console(as_json) as console:
        made = import_recording(files, output, options, overwrite=overwrite, listener=console)
        first, last = made.files[0].name, made.files[-1].name
        joined = f" from {len(made.files)} files, {first} to {last}," * (len(made.files) > 1)
        console.result(
            asdict(made),
            f"Imported {made.pulses} pulses of {made.samples} samples{joined} into {output}.",
        )
