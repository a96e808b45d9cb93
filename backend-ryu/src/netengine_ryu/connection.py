"""The connection to the engine: announces the modules, keeps it alive, and makes it again."""

import logging
import os
from typing import Dict, Optional, Protocol, Sequence

import eventlet
from eventlet.green import zmq

from . import keys
from .framework import StartError
from .protocol import Message, Type

LOG = logging.getLogger("netengine")

_HEARTBEAT_SECONDS = 5
_HINT_AFTER_SECONDS = 2
_SEND_QUEUE = 100_000
_FOLLOWS_OWNERS = bytes([Type.TOPOLOGY, 1])


class Listener(Protocol):
    def received(self, module: Optional[str], message: Message) -> None:
        """Takes a message for a module, or for the controller itself."""

    def detached(self) -> None:
        """The engine is gone, and with it every switch."""


class Uplink(Protocol):
    """The way to one engine, or to several."""

    address: str

    def send(self, module: Optional[str], kind: Type, payload: bytes, nxid: int, datapath_id: int) -> bool:
        """Sends for a module, or for the controller itself. Returns False while there is no engine."""

    def run(self, listener: Listener) -> None:
        """Serves until the process ends."""


class _Lost(BaseException):
    """The connection closed, or the engine has forgotten this backend. No `except Exception` may stop it."""


class Connection:
    def __init__(self, address: str, modules: Sequence[str], versions: Sequence[int], follows: bool = False) -> None:
        self.address = address
        self._name = f"backend-ryu-{os.getpid()}"
        self._key = keys.from_environment()
        self._modules = modules
        self._hello = b"".join(bytes([Type.OPENFLOW, version]) for version in versions)
        self._hello += _FOLLOWS_OWNERS if follows else b""
        self._context = zmq.Context()
        self._socket: Optional[zmq.Socket] = None
        self._ids: Dict[Optional[str], int] = {}

    @property
    def is_attached(self) -> bool:
        return self._socket is not None

    def send(self, module: Optional[str], kind: Type, payload: bytes, nxid: int, datapath_id: int) -> bool:
        if self._socket is None:
            return False
        try:
            self._socket.send(Message(kind, payload, nxid, self._ids[module], datapath_id).encode())
        except zmq.ZMQError:
            return False
        return True

    def run(self, listener: Listener) -> None:
        while True:
            # A new socket for each attempt, so that nothing meant for the old engine reaches the new.
            socket = self._open()
            hint = eventlet.spawn_after(_HINT_AFTER_SECONDS, self._hint)
            monitor = socket.get_monitor_socket(zmq.EVENT_DISCONNECTED)
            helpers = [hint, eventlet.spawn(self._watch, monitor, eventlet.getcurrent())]
            try:
                socket.connect(self.address)
                self._attach(socket)
                hint.cancel()
                helpers.append(eventlet.spawn(self._beat))
                self._serve(socket, listener)
            except _Lost:
                if self._socket is not None:
                    LOG.warning("Lost the engine at %s", self.address)
            finally:
                self._socket = None
                for helper in helpers:
                    helper.kill()
                socket.disable_monitor()
                monitor.close()
                socket.close()
            listener.detached()
            eventlet.sleep(0.1)

    def _open(self) -> zmq.Socket:
        socket = self._context.socket(zmq.DEALER)
        socket.identity = self._name.encode()
        socket.linger = 0
        socket.ipv6 = "[" in self.address
        socket.sndhwm = _SEND_QUEUE
        if self._key:
            socket.curve_publickey, socket.curve_secretkey, socket.curve_serverkey = self._key
        return socket

    def _hint(self) -> None:
        LOG.warning("No engine answers at %s. Start one with 'netengine run', or see if it refuses %s; still trying",
                    self.address, "this key or a module's name" if self._key else "clients with no key")

    @staticmethod
    def _watch(monitor: zmq.Socket, serving: eventlet.greenthread.GreenThread) -> None:
        monitor.recv_multipart()
        eventlet.kill(serving, _Lost())

    def _attach(self, socket: zmq.Socket) -> None:
        own_id = self._ask(socket, Message(Type.MODULE_ANN, self._name.encode())).module_id
        self._ids = {None: own_id}
        for name in self._modules:
            self._ids[name] = self._ask(socket, Message(Type.MODULE_ANN, name.encode(), module_id=own_id)).module_id
        if self._ask(socket, Message(Type.HELLO, self._hello, module_id=own_id)).type == Type.ERROR:
            raise StartError(f"the engine at {self.address} speaks none of the applications' OpenFlow versions")
        self._socket = socket
        LOG.info("Attached to the engine at %s as %s", self.address, ", ".join(self._modules))

    @staticmethod
    def _ask(socket: zmq.Socket, question: Message) -> Message:
        socket.send(question.encode())
        expected = (Type.HELLO, Type.ERROR) if question.type == Type.HELLO else (Type.MODULE_ACK,)
        while True:
            answer = Message.decode(socket.recv_multipart()[-1])
            if answer.type in expected:
                return answer

    def _beat(self) -> None:
        while self.send(None, Type.HEARTBEAT, b"", 0, 0):
            eventlet.sleep(_HEARTBEAT_SECONDS)

    def _serve(self, socket: zmq.Socket, listener: Listener) -> None:
        names = {number: name for name, number in self._ids.items()}
        while True:
            # Receiving yields only when nothing waits, and the applications must have their turn.
            for _ in range(64):
                message = Message.decode(socket.recv_multipart()[-1])
                if message.type == Type.ERROR:
                    raise _Lost()
                try:
                    listener.received(names.get(message.module_id), message)
                except Exception:
                    LOG.exception("Cannot handle a message about switch %016x", message.datapath_id)
            eventlet.sleep(0)
