"""Raw binary, as a PCIe digitizer or a software radio writes it."""

from pathlib import Path
from typing import Any

import numpy as np

from ..._base import RadarDaqError
from ._options import ImportOptions
from ._source import Mapped, SourceFile, pick_channel


def read_raw(path: Path, options: ImportOptions) -> SourceFile:
    if not (options.type and options.samples):
        raise RadarDaqError(
            f"{path} is read as raw binary, which says nothing about itself. Give --type (such as "
            "int16) and --samples (in a pulse), and --iq if it holds I and Q; or give --format."
        )
    dtype = np.dtype(options.type).newbyteorder(">" if options.byte_order == "big" else "<")
    iq = options.iq or "none"
    if dtype.kind == "c":
        dtype, iq = np.dtype(f"{dtype.str[0]}f{dtype.itemsize // 2}"), options.iq or "interleaved"
    if iq == "none" and options.iq_order:
        raise RadarDaqError("--iq-order needs --iq interleaved, planar or split.")
    channel = pick_channel(path, options.channels or 1, options.channel)
    channel_bytes = dtype.itemsize * (2 if iq == "interleaved" else 1)
    sample_bytes = channel_bytes * (options.channels or 1)
    plane_bytes = sample_bytes * options.samples
    lead = options.pulse_header_bytes or 0
    pulse_bytes = lead + plane_bytes * (1 + (iq == "planar")) + (options.pulse_footer_bytes or 0)
    held = _pulses_held(path, pulse_bytes * (1 + (iq == "split")), options)
    to_q = {"planar": plane_bytes, "split": held * pulse_bytes}.get(iq, dtype.itemsize)
    pulses = options.pulses or held
    array = Mapped(
        path,
        dtype,
        (pulses, options.samples, 1 if iq == "none" else 2),
        (options.header_bytes or 0) + lead + channel * channel_bytes,
        (pulse_bytes, sample_bytes, to_q),
    )
    parts: Any = 0 if iq == "none" else slice(None, None, -1 if options.iq_order == "qi" else 1)
    assumptions = []
    if options.byte_order is None and dtype.itemsize > 1:
        assumptions.append("Took the bytes as little-endian; --byte-order settles it.")
    if options.iq is None and iq == "none":
        assumptions.append("Took the samples as real; --iq settles it.")
    return SourceFile(
        path, pulses, lambda span: array[span, :, parts], assumptions=tuple(assumptions)
    )


def _pulses_held(path: Path, pulse_bytes: int, options: ImportOptions) -> int:
    size = max(path.stat().st_size - (options.header_bytes or 0), 0)
    held, over = divmod(size, pulse_bytes)
    found = f"{path}: its {size:,} bytes of data make {held:,} pulses of {pulse_bytes:,} bytes"
    if held < (options.pulses or 1):
        raise RadarDaqError(f"{found}, which is too few. It is truncated, or an option is wrong.")
    if over and (options.iq == "split" or not options.pulses):
        remedy = f" If it is truncated, --pulses {held} takes the whole pulses."
        raise RadarDaqError(
            f"{found}, with {over:,} left over. Check --type, --samples, --iq and the header sizes."
            + remedy * (options.iq != "split")
        )
    return held
