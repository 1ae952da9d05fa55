"""A whole bench of simulated instruments, served on this machine."""

import logging
import secrets
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from typing import Self, TypeVar

from ._models import E8267d, Esp300, Gs232, Infiniium, M8190a, TektronixMso
from ._rack import Rack
from ._scpi import Device, ScpiError, ScpiServer
from ._serial import SerialDevice, open_line
from ._settings import Scene, Simulation

T = TypeVar("T")

_logger = logging.getLogger(__name__)

_DIGITIZERS: dict[str, Callable[[Rack], Device]] = {
    "infiniium": Infiniium,
    "tektronix-mso": TektronixMso,
}
_POSITIONERS: dict[str, Callable[[Rack], SerialDevice]] = {"esp300": Esp300, "gs232": Gs232}
_WRONG_IDENTITIES = {
    "awg": "Agilent Technologies,33522B,SIM0000011,3.05",
    "generator": "Agilent Technologies, N5182B, SIM0000012, B.01.80",
    "digitizer": "KEYSIGHT TECHNOLOGIES,DSO-X 3034T,SIM0000013,07.50",
}


class SimulatedBench:
    """An AWG, a generator, a digitizer and an optional positioner, served inside a `with` block.

    Args:
        simulation: The scene, wiring, gains, impairments, faults and transport.
        digitizer: The model to simulate: "infiniium" or "tektronix-mso".
        positioner: The model to simulate: "esp300", "gs232", or None for no positioner.

    Attributes:
        addresses: The address to give each role's driver, by role. Filled on entering the block.

    Raises:
        ValueError: There is no such digitizer or positioner.
    """

    def __init__(
        self, simulation: Simulation, *, digitizer: str = "infiniium", positioner: str | None = None
    ) -> None:
        self.addresses: dict[str, str] = {}
        self._transport = simulation.transport
        self._rack = rack = Rack(simulation)
        self._devices: dict[str, Device] = {
            "awg": M8190a(rack),
            "generator": E8267d(rack),
            "digitizer": _model("digitizer", digitizer, _DIGITIZERS)(rack),
        }
        self._positioner = (
            None if positioner is None else _model("positioner", positioner, _POSITIONERS)(rack)
        )
        for role, device in self._devices.items():
            if simulation.faults.wrong_model == role:
                device.identity = _WRONG_IDENTITIES[role]
            # The firmware field tells two benches apart. Serial numbers must match a calibration's.
            device.identity += f"+{secrets.token_hex(4)}"
            if simulation.faults.leftover_state:
                device.queue_error(ScpiError(-113))

    def __enter__(self) -> Self:
        self._rack.closed = False
        with ExitStack() as stack:
            for role, device in self._devices.items():
                server = ScpiServer(device, role, self._rack, self._transport)
                self.addresses[role] = stack.enter_context(closing(server)).address
            if self._positioner:
                line = stack.enter_context(closing(open_line(self._positioner, self._rack)))
                self.addresses["positioner"] = line.address
            self._servers = stack.pop_all()
        for role, address in self.addresses.items():
            _logger.info("Serving the %s at %s", role, address)
        return self

    def __exit__(self, *_: object) -> None:
        self._rack.closed = True
        self._servers.close()

    def set_scene(self, scene: Scene) -> None:
        """Replace the scene in front of the radar. The impairments stay.

        Download any burst first: samples are computed on download, from the scene at that time.

        Args:
            scene: The new targets and sea.
        """
        with self._rack.world_lock:
            self._rack.world.set_scene(scene)


def _model(role: str, name: str, models: Mapping[str, T]) -> T:
    if name not in models:
        raise ValueError(f"there is no simulated {role} {name!r}, only {' and '.join(models)}.")
    return models[name]
