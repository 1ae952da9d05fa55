"""A second process that switches RF off when its parent dies. This module is its program."""

import json
import logging
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from instruments import InstrumentError, driver

from .._base import RadarDaqError, log_files, logged_in
from ._transmitter import Transmitter, rf_log


class _Briefing(logging.Handler):
    """Tells the watchdog what is on air and where the log is kept, so that it can log RF off."""

    def __init__(self, pipe: IO[bytes], address: str) -> None:
        super().__init__()
        self._pipe, self._address = pipe, address

    def emit(self, record: logging.LogRecord) -> None:
        if vars(record).get("address") == self._address:
            with suppress(OSError):
                self._pipe.write(json.dumps([vars(record)["on_air"], log_files()]).encode() + b"\n")


@contextmanager
def watchdog(driver_name: str, address: str) -> Iterator[None]:
    """Keep a second process that switches RF off if this one is killed inside the block."""
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, driver_name, address],
        stdin=subprocess.PIPE,
        bufsize=0,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    ) as process:
        assert process.stdin
        rf_log.addHandler(briefing := _Briefing(process.stdin, address))
        try:
            yield
        finally:
            rf_log.removeHandler(briefing)
            process.kill()


def _watch(driver_name: str, address: str) -> None:
    on_air, files = "", []
    try:
        generator = driver("generator", driver_name)(address)
        for line in sys.stdin:  # ends when the parent does
            with suppress(ValueError):
                on_air, files = json.loads(line)
        Transmitter(generator).switch_off()
        generator.close()
    except (RadarDaqError, InstrumentError) as error:
        _log(files, logging.WARNING, f"The program was killed. {error}")
        sys.exit(f"radar-daq was killed. {error}")
    if on_air:
        _log(files, logging.INFO, f"RF off: {on_air}; cause: the program was killed")


def _log(files: list[str], level: int, message: str) -> None:
    for file in files:
        with suppress(RadarDaqError), logged_in(Path(file)):
            rf_log.log(level, "%s", message)


if __name__ == "__main__":
    _watch(*sys.argv[1:])
