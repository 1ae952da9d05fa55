"""A server that gives a driver scripted replies, as makers and users have published them."""

import socket
import threading
from contextlib import contextmanager

from instruments import driver


@contextmanager
def scripted(role, name, script):
    """A driver whose messages must be those of `script`, a list of (message, reply)."""
    serial, heard = role == "positioner", []
    end = "\r" if serial else "\n"

    def serve():
        link, _ = server.accept()
        with link, link.makefile("r", newline=end) as messages:
            for (_, reply), message in zip(script, messages, strict=False):
                heard.append(message.removesuffix(end))
                link.sendall(reply.encode())
            heard.extend(messages)

    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        address = (
            f"socket://127.0.0.1:{port}@4800" if serial else f"TCPIP::127.0.0.1::{port}::SOCKET"
        )
        instrument = driver(role, name)(address, timeout_s=20)
        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        try:
            yield instrument
        finally:
            instrument.close()
            thread.join(20)
    assert heard == [message for message, _ in script]


PSG = ("*IDN?", "Agilent Technologies, E8267D, US50350080, C.06.10\n")
