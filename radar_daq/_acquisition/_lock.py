"""Locks on each instrument, so that only one program at a time uses it."""

import re
from contextlib import AbstractContextManager
from dataclasses import astuple
from pathlib import Path

from instruments import Identity

from .._base import RadarDaqError, exclusive_use


class BenchInUse(RadarDaqError):
    """Another program holds one of the instruments."""


def name_of(address: str, identity: Identity | None = None) -> str:
    """What tells an instrument from all others: its identity, or else its address."""
    # IEEE 488.2 has an instrument without a serial number report 0.
    if identity and identity.serial.strip("0"):
        return ",".join(astuple(identity))
    address = address.strip()
    if address.startswith("/"):  # a serial port, which may have links to it
        return str(Path(address).resolve())
    return re.sub(r"^tcpip\d*", "tcpip", address.lower()).replace("localhost", "127.0.0.1")


def claim(role: str, address: str, identity: Identity | None) -> AbstractContextManager[object]:
    """Lock an instrument by `name_of`, or raise BenchInUse if another program holds it."""
    busy = (
        f"The bench is in use: another radar-daq program holds the {role} at {address}. "
        "Wait for it to end, or stop it."
    )
    try:
        return exclusive_use(name_of(address, identity), busy)
    except RadarDaqError:
        raise BenchInUse(busy) from None
