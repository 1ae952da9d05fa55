"""Drivers by role and name: the built-in ones, and plug-ins offered as entry points."""

from importlib.metadata import entry_points
from inspect import isabstract
from typing import Literal, overload

from ._e8267d import E8267d
from ._esp300 import Esp300
from ._gs232 import Gs232
from ._infiniium import Infiniium
from ._m8190a import M8190a
from ._roles import Awg, Digitizer, Generator, Instrument, InstrumentError, Positioner
from ._tektronix import TektronixMso

_ROLES = {"awg": Awg, "generator": Generator, "digitizer": Digitizer, "positioner": Positioner}
_BUILT_IN: dict[str, dict[str, type[Instrument]]] = {
    "awg": {"m8190a": M8190a},
    "generator": {"e8267d": E8267d},
    "digitizer": {"infiniium": Infiniium, "tektronix-mso": TektronixMso},
    "positioner": {"esp300": Esp300, "gs232": Gs232},
}


@overload
def driver(role: Literal["awg"], name: str) -> type[Awg]: ...
@overload
def driver(role: Literal["generator"], name: str) -> type[Generator]: ...
@overload
def driver(role: Literal["digitizer"], name: str) -> type[Digitizer]: ...
@overload
def driver(role: Literal["positioner"], name: str) -> type[Positioner]: ...
@overload
def driver(role: str, name: str) -> type[Instrument]: ...
def driver(role: str, name: str) -> type[Instrument]:
    """Look up a driver class, as in `driver("digitizer", "infiniium")(address)`.

    Another package adds a driver with an entry point in the group `radar_daq.<role>`.

    Args:
        role: "awg", "generator", "digitizer" or "positioner".
        name: The driver's name, as in a configuration. Built-in names take precedence.

    Returns:
        The driver's class, a subclass of the role's.

    Raises:
        InstrumentError: The role or name is unknown, or the plug-in cannot be loaded or does not
            implement the role.
    """
    if role not in _ROLES:
        raise InstrumentError(f"{role!r} is no role. The roles are: {', '.join(_ROLES)}.")
    if name in _BUILT_IN[role]:
        return _BUILT_IN[role][name]
    offered = entry_points(group=f"radar_daq.{role}")
    if name not in offered.names:
        known = ", ".join(sorted({*_BUILT_IN[role], *offered.names}))
        raise InstrumentError(f"{role}.driver = {name!r} is unknown. Choose from: {known}.")
    source = f"{role}.driver = {name!r}, from {offered[name].value},"
    try:
        found = offered[name].load()
    except Exception as error:  # such as a vendor's library that is not installed
        raise InstrumentError(f"{source} cannot be loaded: {error}") from error
    if not (isinstance(found, type) and issubclass(found, _ROLES[role])) or isabstract(found):
        raise InstrumentError(f"{source} does not implement instruments.{_ROLES[role].__name__}.")
    return found
