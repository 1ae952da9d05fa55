"""From other people's files to a recording."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import Listener, PathLike, RadarDaqError, check_output, file_sha256, ignore, progress
from .._base import warning
from .._config import Waveform
from .._store import BLOCK_BYTES, Header, Pulses, block_history, write_recording
from ._join import join
from ._readers import ImportOptions, SourceFile, files_in, natural_order, read_source
from ._waveform import waveform_of


@dataclass(frozen=True)
class Imported:
    """A recording that `import_recording` wrote.

    Attributes:
        path: The recording.
        pulses: How many pulses it holds.
        samples: How many samples each pulse has.
        files: The files that were read, in the order in which they were joined.
        assumptions: What was assumed because neither the files nor the options stated it.
    """

    path: Path
    pulses: int
    samples: int
    files: tuple[Path, ...]
    assumptions: tuple[str, ...]


def import_recording(
    files: PathLike | Sequence[PathLike],
    output: PathLike,
    options: ImportOptions | None = None,
    *,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> Imported:
    """Make one recording from other programs' files. docs/importing.md lists the formats.

    Args:
        files: A file, several to join in the order given, or a folder, whose files are joined in
            the order of the numbers in their names.
        output: The recording to write.
        options: What the files do not state, such as the carrier, bandwidth and PRF.
        overwrite: Replace `output` if it exists.
        listener: Called with "progress" events, and with a "warning" for each assumption.

    Returns:
        The recording's path and size, and what was assumed.

    Raises:
        RadarDaqError: A file is unreadable, damaged, too large or ambiguous, the files do not match
            each other, a needed option is missing, or `output` exists. No file is left.
    """
    options, output = options or ImportOptions(), Path(output)
    named = [files] if isinstance(files, str | os.PathLike) else files
    paths = files_in([Path(each) for each in named], options)
    check_output(output, overwrite=overwrite, inputs=tuple(paths))
    sources = [read_source(path, options) for path in paths]
    read = tuple(file for each in sources for file in each.companions or [each.path])
    check_output(output, overwrite=overwrite, inputs=read)
    source = join(sources)
    waveform, assumed = waveform_of(source, options)
    first = source.read(slice(1))
    scale, unsigned = _scale(source, first, options)
    columns = _pulse_columns(source, waveform, options)
    assumptions = (*_order(paths), *source.assumptions, *assumed, *unsigned)

    def block(span: slice) -> Pulses:
        values: dict[str, Any] = {name: column[span] for name, column in columns.items()}
        return Pulses(source.read(span), **values, volts_per_code=scale[0], offset_v=scale[1])

    def blocks() -> Iterator[Pulses]:
        size = max(BLOCK_BYTES // first.nbytes, 1)
        for start in range(0, source.pulses, size):
            yield block(slice(start, start + size))
            listener(progress("Importing", min(start + size, source.pulses), source.pulses))

    for message in assumptions:
        listener(warning(message))
    try:
        block_history(block(slice(1)), waveform)
    except ValueError as error:
        raise RadarDaqError(f"{source.path} could not be imaged this way: {error}.") from error
    header = _import_header(source, waveform, read, options, assumptions)
    write_recording(output, header, blocks(), **source.ending, overwrite=overwrite)
    return Imported(output, source.pulses, first.shape[1], tuple(paths), assumptions)


def _order(paths: list[Path]) -> list[str]:
    """Warn where files came in a shell's alphabetical order, which puts scan10 before scan2."""
    if paths == sorted(paths) != natural_order(paths) and len({each.parent for each in paths}) == 1:
        return [
            "Joined the files as given, which is not the order of the numbers in their names. "
            "Give their folder for that order."
        ]
    return []


def _scale(
    source: SourceFile, first: NDArray[Any], options: ImportOptions
) -> tuple[tuple[tuple[float, ...], tuple[float, ...]], list[str]]:
    if source.scale and options.scale_v is None and options.offset is None:
        return source.scale, []
    volts_per_code, zero, assumptions = options.scale_v or 1.0, options.offset or 0.0, []
    if options.offset is None and first.dtype.kind == "u":
        # The ADC may have fewer bits than the type: take the power of two nearest the mean.
        zero = 2 ** min(round(math.log2(max(first.mean(), 1))), 8 * first.itemsize - 1)
        assumptions.append(f"Took the code {zero} for zero volts; --offset settles it.")
    if zero and np.iscomplexobj(first):
        raise RadarDaqError(
            f"{source.path}: --offset is for a digitizer's codes, not complex data."
        )
    return ((volts_per_code,), (0.0 - zero * volts_per_code,)), assumptions


def _pulse_columns(
    source: SourceFile, waveform: Waveform, options: ImportOptions
) -> dict[str, NDArray[Any]]:
    index = np.arange(source.pulses)
    columns = {"time_s": index / waveform.prf_hz, **source.columns}
    if options.angle_step_deg is not None:
        columns["angle_rad"] = np.radians(options.angle_step_deg) * index
    elif "angle_rad" in columns and not source.header:
        columns["angle_rad"] = np.unwrap(columns["angle_rad"])
    return columns


def _import_header(
    source: SourceFile,
    waveform: Waveform,
    files: tuple[Path, ...],
    options: ImportOptions,
    assumptions: tuple[str, ...],
) -> Header:
    header = source.header or Header(waveform, source.started_utc)
    origin = {
        "files": [_identity(file) for file in files],
        "options": options.given(),
        "assumptions": assumptions,
        **({"earlier": header.origin} if header.origin else {}),
    }
    return replace(header, waveform=waveform, notes=options.notes or header.notes, origin=origin)


def _identity(path: Path) -> dict[str, Any]:
    return {"name": str(path), "size_bytes": path.stat().st_size, "sha256": file_sha256(path)}
