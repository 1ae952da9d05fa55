"""An instrument's port on loopback."""

import logging
import socket

from .._listener import HOST, Listener, reset_on_close
from ._device import Device
from ._exchange import Disconnect, Exchange, Outage, SharedState, Stall
from ._hislip import Hislip
from ._raw_socket import RawSocket
from ._transport import Transport
from ._vxi11 import Vxi11

_TRANSPORTS: dict[str, type[Transport]] = {"socket": RawSocket, "vxi11": Vxi11, "hislip": Hislip}

_logger = logging.getLogger(__name__)


class ScpiServer:
    """Serves one device to any number of clients. Its state persists between connections."""

    def __init__(self, device: Device, role: str, bench: SharedState, transport: str) -> None:
        self._exchange = Exchange(device, role, bench)
        self._transport = _TRANSPORTS[transport](self._exchange)
        self._listener = Listener(self._serve)
        self.address = self._transport.address.format(host=HOST, port=self._listener.port)

    def close(self) -> None:
        self._exchange.closing.set()
        self._listener.close()

    def _serve(self, client: socket.socket) -> None:
        role = self._exchange.role
        if self._exchange.down:
            _logger.info("The %s turns a client away: an injected fault keeps it down", role)
            reset_on_close(client)
            return
        with client.makefile("rb") as incoming:
            try:
                self._transport.serve(client, incoming)
            except Disconnect as reason:
                _logger.info("The %s closes a link: %s", role, str(reason) or "an injected fault")
                if isinstance(reason, Outage):
                    self._listener.reset_links()
            except Stall:
                _logger.info("The %s goes silent on a link: an injected fault", role)
                while incoming.read(1):
                    pass
