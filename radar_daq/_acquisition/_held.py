"""A note on disk of the burst that the digitizer holds, from arming until its pulses are saved.

It outlives a kill or a power cut. It tells `fetch` what the pulses are, and the next job that they
are there.
"""

import hashlib
import json
import logging
import os
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from .._base import RadarDaqError, json_safe, new_file
from .._config import Waveform
from .._store import Header

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Place:
    """Where a burst lies in its capture."""

    index: int = 0
    first_pulse: int = 0
    armed_s: float = 0.0  # on the computer's monotonic clock
    angle_rad: float | None = None
    origin_s: float | None = None  # the first burst's start, on the clock that times the bursts
    earliest_s: float = 0.0  # after the origin; just after the burst before


@dataclass(frozen=True)
class HeldBurst:
    recording: str  # the absolute path of the file that it was meant for
    header: Header
    planned_pulses: int  # of the whole capture
    scan: bool
    place: Place
    pulses: int  # as armed, until the burst has ended
    ended: bool = False  # RF went off and the digitizer stopped while the program was running
    failure: str = ""

    def __str__(self) -> str:
        return (
            f"a burst of {'up to ' * (not self.ended)}{self.pulses} pulses that was not all saved "
            f"to {self.recording}"
        )


class BurstNote:
    """The note for the digitizer called `name`. Failing to keep it never fails a capture."""

    def __init__(self, name: str, folder: Path | None = None) -> None:
        digest = hashlib.sha256(name.encode()).hexdigest()
        self._path = (folder or _state_folder()) / f"burst-{digest[:16]}.json"

    def read(self) -> HeldBurst | None:
        try:
            values = json.loads(self._path.read_bytes())
            waveform = Waveform(**values["header"].pop("waveform"))
            header, place = Header(waveform, **values.pop("header")), Place(**values.pop("place"))
            return HeldBurst(header=header, place=place, **values)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, TypeError, KeyError, AttributeError) as error:
            _log.warning("Ignoring %s, which is unreadable: %r", self._path, error)
            return None

    def write(self, burst: HeldBurst) -> str:
        """Returns why it could not be written, or "" if it was."""
        try:
            with new_file(self._path, overwrite=True) as scratch:
                scratch.write_text(json.dumps(json_safe(asdict(burst))), "ascii")
        except (OSError, RadarDaqError) as error:
            return f"{self._path.parent} takes no file ({error})"
        return ""

    def clear(self) -> None:
        with suppress(OSError):
            self._path.unlink()


def _state_folder() -> Path:
    """Not the temporary folder, which a restart may empty."""
    stated = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(stated or Path.home() / ".local" / "state") / "radar-daq"
