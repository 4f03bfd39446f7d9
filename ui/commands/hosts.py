"""The names under which a server is reached, worked out without connecting to anything."""

import argparse
import re
import socket
from ipaddress import ip_address

LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")
# Interfaces of containers, virtual machines and tunnels, which a classroom seldom reaches.
VIRTUAL = re.compile(
    r"docker|br-|bridge|veth|virbr|vmnet|vbox|virtualbox|vmware|u?tun|tap|wg", re.I
)
HOST_NAME = re.compile(r"\*|(\*\.)?[\w-]+(\.[\w-]+)*\.?", re.ASCII)


def host_name(text: str) -> str:
    """Checks a name for the command line. One with a scheme or a port would never match."""
    try:
        return str(ip_address(text.strip("[]")))
    except ValueError:
        if HOST_NAME.fullmatch(text):
            return text
    raise argparse.ArgumentTypeError(
        f"'{text}' is not a host name. Give it without http://, port or path, as in lab.example.edu"
    )


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def reachable_at(address: str) -> list[str]:
    """The hosts that lead to a server listening on `address`, the likeliest first."""
    if address not in ("0.0.0.0", "::"):
        return [address]
    families = (socket.AF_INET, socket.AF_INET6) if address == "::" else (socket.AF_INET,)
    own = _own_addresses(families)
    name = socket.gethostname()
    return list(dict.fromkeys([*(own or ["localhost"]), name, f"{name.partition('.')[0]}.local"]))


def _own_addresses(families: tuple[socket.AddressFamily, ...]) -> list[str]:
    import psutil

    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (bool(VIRTUAL.match(interface)), families.index(each.family), ip_address(each.address))
        for interface, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if interface in up and each.family in families
    ]
    found.sort(key=lambda each: each[:2])
    return [str(ip) for *_, ip in found if not (ip.is_loopback or ip.is_link_local)]
