"""A scripted engine, with the real backend and os-ken in a process of their own."""

import json
import os
import struct
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
import zmq

SOURCE = Path(__file__).parent.parent / "src"
sys.path.insert(0, str(SOURCE))
from netengine_ryu.protocol import CORE_PORT, Message, Type  # noqa: E402

PREAMBLE = """
import threading
from ryu.base import app_manager
from ryu.controller import dpset, event, ofp_event
from ryu.controller.handler import CONFIG_DISPATCHER, DEAD_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from ryu.lib import hub

def say(datapath, text):
    datapath.send_msg(datapath.ofproto_parser.OFPEchoRequest(datapath, data=str(text).encode()))
"""


def openflow(kind, body=b"", xid=0):
    return struct.pack("!BBHI", 4, kind, 8 + len(body), xid) + body


def port(number):
    return struct.pack("!I12x16s32x", number, b"port")


PACKET_IN = openflow(10, struct.pack("!IH2x8xHHII6x", 0xFFFFFFFF, 14, 1, 12, 0x80000004, 1) + bytes(14))


class Engine:
    def __init__(self, folder):
        self.folder, self.process, self.peer, self.ids = folder, None, None, {}
        self.socket = zmq.Context.instance().socket(zmq.ROUTER)
        self.socket.linger, self.socket.rcvtimeo = 0, 60_000
        self.port = self.socket.bind_to_random_port("tcp://127.0.0.1")

    def write(self, **apps):
        for name, source in apps.items():
            (self.folder / f"{name}.py").write_text(PREAMBLE + textwrap.dedent(source))

    def launch(self, *options, **apps):
        self.write(**apps)
        self.process = subprocess.Popen(
            [sys.executable, "-B", "-m", "netengine_ryu", "--port-offset", str(self.port - CORE_PORT), *options,
             *(f"{name}.py" for name in apps)],
            cwd=self.folder, env=dict(os.environ, PYTHONPATH=str(SOURCE)), stderr=subprocess.PIPE, text=True)

    def start(self, *options, **apps):
        self.launch(*options, **apps)
        self.accept()

    def accept(self):
        while (message := self.receive()).type != Type.HELLO:
            number = self.ids.setdefault(message.payload.decode(), len(self.ids) + 1)
            self.socket.send_multipart([self.peer, message._replace(type=Type.MODULE_ACK, module_id=number).encode()])
        self.versions = list(message.payload[1::2])
        self.socket.send_multipart([self.peer, message.encode()])

    def restart(self):
        self.socket.close()
        self.socket = zmq.Context().socket(zmq.ROUTER)
        self.socket.linger, self.socket.rcvtimeo = 0, 60_000
        while True:
            try:
                self.socket.bind(f"tcp://127.0.0.1:{self.port}")
                return self.accept()
            except zmq.ZMQError as error:
                assert error.errno == zmq.EADDRINUSE

    def receive(self):
        while True:
            self.peer, frame = self.socket.recv_multipart()
            if frame[1] != Type.HEARTBEAT:
                return Message.decode(frame)

    def send(self, module, payload, nxid=0, kind=Type.OPENFLOW):
        self.socket.send_multipart([self.peer, Message(kind, payload, nxid, self.ids[module], 1).encode()])

    def introduce(self, module, nxid=0):
        self.send(module, openflow(6, struct.pack("!Q16x", 1)), nxid)

    def meet(self, *modules):
        for module in modules:
            self.introduce(module, nxid=1000)
            assert self.said() == f"{module} 1000 fence"

    def said(self):
        """The next thing that an application says, as "module nxid text". Ports are described on the way."""
        message = self.receive()
        module = next(name for name, number in self.ids.items() if number == message.module_id)
        if message.type == Type.OPENFLOW and message.payload[1] == 18:
            xid, = struct.unpack_from("!I", message.payload, 4)
            self.send(module, openflow(19, struct.pack("!H6x", 13) + port(1) + port(2), xid))
            return self.said()
        if message.type == Type.FENCE:
            text = f"failed with {json.loads(message.payload)['error']}" if message.payload else "fence"
        else:
            text = message.payload[8:].decode() if message.payload[1] == 2 else f"type {message.payload[1]}"
        return f"{'controller' if module.startswith('backend-') else module} {message.nxid} {text}"

    def says(self, count):
        return [self.said() for _ in range(count)]


@pytest.fixture
def engine(tmp_path):
    scripted = Engine(tmp_path)
    yield scripted
    scripted.socket.close()
    if scripted.process and scripted.process.returncode is None:
        scripted.process.kill()
        print(scripted.process.communicate()[1])
