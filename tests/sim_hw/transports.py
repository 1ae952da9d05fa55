"""The transports that the simulator serves, and its instruments' ports on them."""

import re

TRANSPORTS = ["socket", "vxi11", "hislip"]
WITH_END = TRANSPORTS[1:]  # these mark the end of each message


def port_of(address):
    return int(re.search(r"[:,](\d+)::", address)[1])
