"""Saving the burst that a kill, a full disk or an abandoned download left in the digitizer."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import threading
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import fields, replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from instruments import DigitizerSettings, InstrumentError

from .._base import Listener, PathLike, RadarDaqError, abandoned, check_output, ignore, stop_event
from .._base import warning
from .._config import Config
from .._store import Pulses, Recording, open_recording
from ._bench import Bench, user_errors
from ._calls import Stopped
from ._capture import Blocks
from ._held import HeldBurst
from ._lock import BenchInUse
from ._recorder import Acquisition, Recorder


def fetch(
    config: Config,
    output: PathLike,
    *,
    overwrite: bool = False,
    stop: threading.Event | None = None,
    listener: Listener = ignore,
) -> Acquisition:
    """Record the burst that the last capture left in the digitizer, without arming or setting it.

    The recording has that capture's settings and the whole burst. Earlier bursts are copied in
    from the capture's own recording, if that is still there.

    Args:
        config: Only the instruments' drivers, addresses and timeouts are used.
        output: The recording to write, in HDF5. It cannot be the capture's own.
        overwrite: Replace `output` if it exists.
        stop: As for `acquire`. Once the download has begun, only abandoning ends it early.
        listener: Called with each event, as for `acquire`.

    Returns:
        The recording. It is `complete` if it holds all that the capture was to take.

    Raises:
        RadarDaqError: No capture by this user on this computer left pulses, the digitizer no longer
            holds them, the bench is in use, `output` exists, or the link or the disk fails.
    """
    if not config.digitizer.address:
        raise RadarDaqError(
            "digitizer.address is missing from the configuration. Give the instrument's address. "
            "A bench that --simulate started has ended with its command, and holds no pulses."
        )
    with stop_event(stop) as stopping, Bench(config) as bench:
        return fetch_on_bench(bench, Path(output), stopping, overwrite=overwrite, listener=listener)


def fetch_on_bench(
    bench: Bench,
    path: Path,
    stop: threading.Event,
    *,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> Acquisition:
    """`fetch` on a bench that is already held."""
    try:
        bench.connect("generator", stop)
        bench.switch_off(stop)
    except (BenchInUse, Stopped):
        raise
    except (InstrumentError, RadarDaqError) as error:  # the pulses do not need the generator
        listener(warning(f"RF MAY BE ON: look at the generator's front panel. {error}"))
    with user_errors():
        bench.connect("digitizer", stop)
    if not (bench.note and (held := bench.note.read())):
        raise RadarDaqError(
            f"There is nothing to fetch: no capture from this account left pulses in the digitizer "
            f"at {bench.digitizer.address}."
        )
    check_output(path, overwrite=overwrite, inputs=(Path(held.recording),))
    digitizer = bench.calls["digitizer"].driver(partial(abandoned, stop))
    with user_errors():
        digitizer.resume(_settings(held), held.pulses)
        pulses = digitizer.stop()
    if not pulses:
        bench.note.clear()
        raise RadarDaqError(f"The digitizer is empty. It no longer holds {held}.")
    header = replace(held.header, origin={"fetched_for": held.recording})
    recorder = Recorder(replace(held, header=header), bench.note, listener)
    with ExitStack() as stack, recorder.recording(path, stop, overwrite=overwrite):
        blocks = iter(Blocks(digitizer, pulses, held.place, header.waveform.prf_hz))
        first, before = next(blocks), held.place.first_pulse
        own = _own_recording(held, stack)
        recorder.flaw = " ".join(_flaws(held, pulses, first, own))
        if recorder.flaw:
            recorder.warn(recorder.flaw)
        if before and not own:
            recorder.warn(f"The {before} earlier pulses are not here: {held.recording} lacks them.")
        earlier = own.blocks(slice(before)) if own else ()
        recorder.save(chain(earlier, [first], blocks), pulses + before * bool(own))
    return recorder.taken


def _settings(held: HeldBurst) -> DigitizerSettings:
    read_back = held.header.instruments["digitizer"]
    values = {f.name: read_back[f.name] for f in fields(DigitizerSettings) if f.name in read_back}
    return replace(DigitizerSettings(**values), channels=tuple(read_back["channels"]))


def _own_recording(held: HeldBurst, stack: ExitStack) -> Recording | None:
    """The capture's own recording, if it can be read up to the burst."""
    with suppress(RadarDaqError):
        recording = stack.enter_context(open_recording(held.recording))
        before = held.place.first_pulse
        if recording.header.started_utc == held.header.started_utc and recording.pulses >= before:
            for _ in recording.blocks(slice(before + 1)):
                pass  # reading verifies the checksums
            return recording
    return None


def _flaws(held: HeldBurst, pulses: int, first: Pulses, own: Recording | None) -> Iterator[str]:
    if held.failure:
        yield held.failure
    if not held.ended:
        yield (
            "The capture was cut off while the digitizer was armed, so its last pulses may be "
            "noise from after RF went off."
        )
    at = held.place.first_pulse
    saved = own.read(slice(at, at + 1)).samples if own and own.pulses > at else first.samples[:1]
    if (held.ended and pulses != held.pulses) or not np.array_equal(saved, first.samples[:1]):
        yield (
            "These pulses differ from those that were captured. Someone may have run the digitizer "
            "since, and then the recording's settings do not describe them."
        )
