"""Keeps requests for untrusted links away from private networks."""

import socket
from collections.abc import Iterable, Sequence
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

import anyio
import httpcore

Networks = Sequence[IPv4Network | IPv6Network]

_NAT64 = IPv6Network("64:ff9b::/96")
_SECONDS_PER_ADDRESS = 5


class PrivateAddressError(Exception):
    """A host has no address that may be connected to."""


def is_allowed(address: str, networks: Networks) -> bool:
    """Whether an IP address is public, or in one of the networks."""
    target = _unwrapped(ip_address(address))
    if any(target in network for network in networks):
        return True
    site_local = isinstance(target, IPv6Address) and target.is_site_local
    return target.is_global and not (target.is_multicast or target.is_reserved or site_local)


def _unwrapped(address: IPv4Address | IPv6Address) -> IPv4Address | IPv6Address:
    """The IPv4 address that an IPv6 address stands for, or else the address itself."""
    if isinstance(address, IPv4Address):
        return address
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address


class PublicOnlyNetwork(httpcore.AsyncNetworkBackend):
    """Resolves a name once, and connects only to an address that it has checked.

    This defeats DNS rebinding, in which a name gives another address the second time.
    """

    def __init__(self, networks: Networks) -> None:
        self._networks = networks
        self._network: httpcore.AsyncNetworkBackend = httpcore.AnyIOBackend()

    async def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Iterable[httpcore.SOCKET_OPTION] | None = None,
    ) -> httpcore.AsyncNetworkStream:
        try:
            found = await anyio.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError) as error:
            raise httpcore.ConnectError("its name is not known") from error
        addresses = [each[4][0] for each in found if is_allowed(each[4][0], self._networks)]
        if not addresses:
            raise PrivateAddressError
        for address in addresses[:-1]:
            with suppress(httpcore.ConnectError, httpcore.ConnectTimeout):
                return await self._network.connect_tcp(address, port, _SECONDS_PER_ADDRESS)
        return await self._network.connect_tcp(addresses[-1], port, timeout)
