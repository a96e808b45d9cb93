"""Limits the links between the switches of a running Mininet, and times TCP transfers between its hosts.

Usage: transfers.py shape BITS_A_SECOND QUEUE_BYTES
       transfers.py run HOSTS_ON_A_LEAF BYTES TRANSFERS SECONDS SEED

Run it on a switch. Host N has the address 10.0.0.N. "run" starts the transfers at random times within
the seconds, each between two leaves, and prints the milliseconds that each took.
"""

import asyncio
import ctypes
import os
import random
import re
import socket
import stat
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

LIBC = ctypes.CDLL(None, use_errno=True)
CLONE_NEWNET = 0x40000000
PIDFD_GETFD = 438
SO_SNDBUFFORCE = 32
TCP_CONGESTION = 13
PORT = 5001
PATIENCE_SECONDS = 60


def find_hosts() -> dict[int, Path]:
    """The network namespace of each host."""
    hosts = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if name := re.search(rb"\0mininet:h(\d+)\0", (process / "cmdline").read_bytes()):
                hosts[int(name[1])] = process / "ns/net"
    return dict(sorted(hosts.items()))


@contextmanager
def inside(namespace: Path) -> Iterator[None]:
    def enter(descriptor: int) -> None:
        if LIBC.setns(descriptor, CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), f"cannot enter {namespace}")

    with open("/proc/self/ns/net") as home, open(namespace) as away:
        enter(away.fileno())
        try:
            yield
        finally:
            enter(home.fileno())


def widen_the_switches_socket() -> None:
    """Open vSwitch sends through one socket, and every queued packet counts against its buffer.

    At the usual size, a few full queues would make every port drop. The other cure, a larger
    net.core.wmem_default, would change the whole machine.
    """
    pid = int((Path(os.environ["OVS_RUNDIR"]) / "ovs-vswitchd.pid").read_text())
    process = os.pidfd_open(pid)
    for entry in Path(f"/proc/{pid}/fd").iterdir():
        with suppress(FileNotFoundError):
            if stat.S_ISSOCK(entry.stat().st_mode):
                descriptor = LIBC.syscall(PIDFD_GETFD, process, int(entry.name), 0)
                if descriptor < 0:
                    raise OSError(ctypes.get_errno(), "cannot reach a socket of Open vSwitch")
                with socket.socket(fileno=descriptor) as shared:
                    if shared.family == socket.AF_PACKET:
                        shared.setsockopt(socket.SOL_SOCKET, SO_SNDBUFFORCE, 64 << 20)


def shape(rate: int, queue: int) -> None:
    widen_the_switches_socket()
    # An interface is listed with its peer's name only if both are in this namespace.
    listing = subprocess.run(["ip", "-o", "link"], capture_output=True, text=True, check=True).stdout
    commands = "".join(
        f"qdisc replace dev {name} root tbf rate {rate} burst 3100 limit {queue}\n"
        for name in re.findall(r"(s\d+-eth\d+)@s\d+-eth", listing)
    )
    subprocess.run(["tc", "-batch", "-"], input=commands, text=True, check=True)
    for namespace in find_hosts().values():
        with inside(namespace):
            # Otherwise a run would start with what TCP had learnt in the one before.
            Path("/proc/sys/net/ipv4/tcp_no_metrics_save").write_text("1")


def socket_in(namespace: Path) -> socket.socket:
    with inside(namespace):
        made = socket.socket()
    made.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    made.setsockopt(socket.IPPROTO_TCP, TCP_CONGESTION, b"cubic")
    made.setblocking(False)
    return made


async def run(leaf: int, size: int, count: int, seconds: float, seed: int) -> None:
    hosts = find_hosts()
    loop = asyncio.get_running_loop()
    ends: list[asyncio.Future[float]] = [loop.create_future() for _ in range(count)]

    async def receive(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        data = await reader.readexactly(size)
        ends[int.from_bytes(data[:4], "big")].set_result(time.monotonic())
        writer.close()

    async def send(number: int, delay: float, source: int, destination: int) -> float:
        await asyncio.sleep(delay)
        with socket_in(hosts[source]) as connection:
            start = time.monotonic()
            await loop.sock_connect(connection, (f"10.0.0.{destination}", PORT))
            await loop.sock_sendall(connection, number.to_bytes(4, "big").ljust(size))
            return await ends[number] - start

    servers = []
    for namespace in hosts.values():
        listener = socket_in(namespace)
        listener.bind(("", PORT))
        servers.append(await asyncio.start_server(receive, sock=listener, limit=size))
    dice = random.Random(seed)
    transfers = []
    for number in range(count):
        source = dice.choice(list(hosts))
        destination = dice.choice([host for host in hosts if (host - 1) // leaf != (source - 1) // leaf])
        transfers.append(send(number, dice.uniform(0, seconds), source, destination))
    times = await asyncio.wait_for(asyncio.gather(*transfers), seconds + PATIENCE_SECONDS)
    for server in servers:
        server.close()
    print(*(f"{1000 * taken:.1f}" for taken in times), end="")


if __name__ == "__main__":
    if sys.argv[1] == "shape":
        shape(int(sys.argv[2]), int(sys.argv[3]))
    else:
        asyncio.run(run(int(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]), float(sys.argv[5]), int(sys.argv[6])))
