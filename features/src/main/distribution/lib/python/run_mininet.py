"""Runs Mininet on a private Open vSwitch, for the demo and the tests.

Usage: run_mininet.py TOPOLOGY CONTROLLER_PORT [PROTOCOL]

Each line of input is a node's name and a shell command. Each is answered with
"[N] STATUS OUTPUT". The network ends with the input.
"""

import ctypes
import faulthandler
import os
import socket
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from mininet.net import Mininet
from mininet.node import OVSSwitch, RemoteController
from mininet.topo import LinearTopo, SingleSwitchTopo, Topo
from mininet.topolib import TreeTopo
from mininet.util import buildTopo

CLONE_NEWNET = 0x40000000
LOOPBACK = "127.0.0.1"
START_SECONDS = 120
LABELLED_MTU = 1504


class FatTree(Topo):
    """Pods of k switches. The edge switches are numbered first, with hosts on their lowest ports."""

    def build(self, k: int = 4) -> None:
        half = k // 2
        switches = [self.addSwitch(f"s{number + 1}") for number in range(k * k + half * half)]
        edges, middles, cores = switches[:k * half], switches[k * half:k * k], switches[k * k:]
        for number in range(len(edges) * half):
            self.addLink(self.addHost(f"h{number + 1}"), edges[number // half])
        for number, middle in enumerate(middles):
            pod, place = divmod(number, half)
            for other in range(half):
                self.addLink(middle, edges[pod * half + other])
                self.addLink(middle, cores[place * half + other])


class LeafSpine(Topo):
    """So many leaves, spines and hosts on each leaf. The leaves are numbered first."""

    def build(self, size: int = 4) -> None:
        switches = [self.addSwitch(f"s{number + 1}") for number in range(2 * size)]
        for number in range(size * size):
            self.addLink(self.addHost(f"h{number + 1}"), switches[number // size])
        for leaf in switches[:size]:
            for spine in switches[size:]:
                self.addLink(leaf, spine)


TOPOLOGIES = {
    "single": SingleSwitchTopo,
    "linear": LinearTopo,
    "tree": TreeTopo,
    "fattree": FatTree,
    "leafspine": LeafSpine,
}


class Controller(RemoteController):
    def checkListening(self) -> None:
        """Mininet would try the port with telnet, which the engine would greet as a switch."""


def leave_the_machines_network() -> Executor:
    """Moves this thread to a new namespace, and gives one that stays."""
    outside = ThreadPoolExecutor(max_workers=1)
    outside.submit(os.getpid).result()
    if ctypes.CDLL(None, use_errno=True).unshare(CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "cannot make a network namespace")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    return outside


def copy(source: socket.socket, sink: socket.socket) -> None:
    with suppress(OSError):
        while data := source.recv(65536):
            sink.sendall(data)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_RDWR)


def relay(server: socket.socket, outside: Executor) -> None:
    """Carries each switch's connection to the same address outside."""
    connect = partial(socket.create_connection, server.getsockname())
    while True:
        switch, _ = server.accept()
        try:
            engine = outside.submit(connect).result()
        except OSError:
            switch.close()
            continue
        for ends in (switch, engine), (engine, switch):
            ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=copy, args=ends, daemon=True).start()


def start_open_vswitch(folder: str) -> None:
    for variable in "OVS_RUNDIR", "OVS_LOGDIR", "OVS_DBDIR":
        os.environ[variable] = folder
    for command in (
        ["ovsdb-tool", "create"],
        ["ovsdb-server", "--detach", f"--remote=punix:{folder}/db.sock"],
        ["ovs-vsctl", "--no-wait", "init"],
        ["ovs-vswitchd", "--detach", "--pidfile", "--disable-system"],
    ):
        subprocess.run(command, check=True)


def start_network(topology: str, port: int, protocol: str) -> Mininet:
    # Otherwise Mininet raises kernel limits for the whole machine.
    Mininet.inited = True
    network = Mininet(
        topo=buildTopo(TOPOLOGIES, topology),
        switch=partial(OVSSwitch, datapath="user", protocols=protocol),
        controller=partial(Controller, ip=LOOPBACK, port=port),
        autoSetMacs=True,
    )
    for link in network.links:
        if link.intf1.node in network.switches and link.intf2.node in network.switches:
            for end in link.intf1, link.intf2:
                end.cmd("ip link set", end, "mtu", LABELLED_MTU)
    network.start()
    for host in network.hosts:
        # The userspace datapath does not fill in offloaded checksums.
        host.cmd("ethtool -K", host.defaultIntf(), "tx off")
    return network


def main(topology: str, port: int, protocol: str = "OpenFlow13") -> None:
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    outside = leave_the_machines_network()
    server = socket.create_server((LOOPBACK, port))
    threading.Thread(target=relay, args=(server, outside), daemon=True).start()
    with tempfile.TemporaryDirectory(prefix="mininet") as folder:
        faulthandler.dump_traceback_later(START_SECONDS, exit=True)
        start_open_vswitch(folder)
        network = start_network(topology, port, protocol)
        faulthandler.cancel_dump_traceback_later()
        for number, line in enumerate(sys.stdin):
            node, command = line.split(maxsplit=1)
            out, err, status = network[node].pexec(["bash", "-c", command])
            print(f"[{number}] {status} {out + err!r}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), *sys.argv[3:])
