"""The command that reads other people's files: import."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from ._console import Console, Json, Overwrite
from ._files import NewRecording

Text = str | None
Count = int | None


def _option(flag: str, metavar: str, meaning: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=meaning, show_default=False)


def import_(
    context: typer.Context,
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="A file, several to join, or a folder.")
    ],
    output: NewRecording,
    carrier_hz: Annotated[
        Text, _option("--carrier", "HZ", "The middle of the band: 5.52GHz.")
    ] = None,
    bandwidth_hz: Annotated[Text, _option("--bandwidth", "HZ", "The width of the band.")] = None,
    prf_hz: Annotated[Text, _option("--prf", "HZ", "Pulses a second.")] = None,
    domain: Annotated[Text, _option("--domain", "NAME", "frequency, range, beat or if.")] = None,
    pulse_axis: Annotated[
        Count, _option("--pulse-axis", "N", "0 if rows are pulses, 1 if columns.")
    ] = None,
    variable: Annotated[Text, _option("--variable", "NAME", "The samples: data.fp, S21.")] = None,
    conjugate: Annotated[
        bool | None, _option("--conjugate", "", "The phase has the opposite sign.")
    ] = None,
    falling: Annotated[
        bool | None, _option("--falling", "", "The frequency falls along a pulse.")
    ] = None,
    format: Annotated[
        Text,
        _option("--format", "NAME", "mat, npy, npz, hdf5, raw, sigmf, wav, touchstone or csv."),
    ] = None,
    notes: Annotated[Text, _option("--notes", "TEXT", "To keep in the recording.")] = None,
    sample_rate_hz: Annotated[Text, _option("--sample-rate", "HZ", "Of samples in time.")] = None,
    sweep_s: Annotated[Text, _option("--sweep", "S", "The time to cover the band: 20us.")] = None,
    intermediate_hz: Annotated[Text, _option("--intermediate", "HZ", "For --domain if.")] = None,
    reference_range_m: Annotated[
        Text, _option("--reference-range", "M", "The range of zero phase.")
    ] = None,
    near_m: Annotated[Text, _option("--near", "M", "The range window's start.")] = None,
    far_m: Annotated[Text, _option("--far", "M", "The range window's end.")] = None,
    angle_step_deg: Annotated[
        Text, _option("--angle-step", "DEG", "The turn from pulse to pulse.")
    ] = None,
    scale_v: Annotated[Text, _option("--scale", "V", "Volts a code.")] = None,
    offset: Annotated[float | None, _option("--offset", "CODE", "The code of zero volts.")] = None,
    imaginary: Annotated[
        Text, _option("--imaginary", "NAME", "The imaginary part's variable.")
    ] = None,
    frequencies: Annotated[
        Text, _option("--frequencies", "NAME", "The frequencies' variable.")
    ] = None,
    frequency_unit: Annotated[
        Text, _option("--frequency-unit", "UNIT", "Hz, kHz, MHz, GHz or THz.")
    ] = None,
    times: Annotated[Text, _option("--times", "NAME", "The pulse times' variable, in s.")] = None,
    angles: Annotated[Text, _option("--angles", "NAME", "The aspect angles' variable.")] = None,
    angle_unit: Annotated[Text, _option("--angle-unit", "UNIT", "deg or rad.")] = None,
    columns: Annotated[
        Text, _option("--columns", "LIST", "CSV: frequency_ghz,db,phase_deg.")
    ] = None,
    samples: Annotated[Count, _option("--samples", "N", "In a pulse; I with Q is one.")] = None,
    channel: Annotated[Count, _option("--channel", "N", "The one to take, from 0.")] = None,
    type: Annotated[Text, _option("--type", "NAME", "Raw: int16, uint8, float32...")] = None,
    byte_order: Annotated[Text, _option("--byte-order", "NAME", "Raw: little or big.")] = None,
    iq: Annotated[Text, _option("--iq", "NAME", "Raw: none, interleaved, planar or split.")] = None,
    iq_order: Annotated[Text, _option("--iq-order", "NAME", "Raw: iq or qi.")] = None,
    channels: Annotated[Count, _option("--channels", "N", "Raw: how many are interleaved.")] = None,
    pulses: Annotated[Count, _option("--pulses", "N", "Raw: take only the first N.")] = None,
    header_bytes: Annotated[
        Count, _option("--header-bytes", "N", "Raw: at the file's start.")
    ] = None,
    pulse_header_bytes: Annotated[
        Count, _option("--pulse-header-bytes", "N", "Raw: before each pulse.")
    ] = None,
    pulse_footer_bytes: Annotated[
        Count, _option("--pulse-footer-bytes", "N", "Raw: after each pulse.")
    ] = None,
    sync_channel: Annotated[
        Count, _option("--sync-channel", "N", "WAV: the square wave's.")
    ] = None,
    sync_edge: Annotated[Text, _option("--sync-edge", "NAME", "WAV: rising or falling.")] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Make a recording of MAT, NumPy, HDF5, raw binary, SigMF, WAV, Touchstone or CSV files."""
    from .._interchange import ImportOptions, import_recording

    own = ("files", "output", "overwrite", "as_json")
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
