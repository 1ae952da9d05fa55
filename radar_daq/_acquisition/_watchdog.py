"""A second process that switches RF off when its parent dies. This module is its program."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from instruments import InstrumentError, driver

from .._base import RadarDaqError
from ._transmitter import Transmitter


@contextmanager
def watchdog(driver_name: str, address: str) -> Iterator[None]:
    """Keep a second process that switches RF off if this one is killed inside the block."""
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, driver_name, address],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    ) as process:
        try:
            yield
        finally:
            process.kill()


def _watch(driver_name: str, address: str) -> None:
    try:
        generator = driver("generator", driver_name)(address)
        sys.stdin.read()  # ends when the parent does
        Transmitter(generator).switch_off()
        generator.close()
    except (RadarDaqError, InstrumentError) as error:
        sys.exit(f"radar-daq was killed. {error}")


if __name__ == "__main__":
    _watch(*sys.argv[1:])
