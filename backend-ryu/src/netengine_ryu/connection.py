"""The connection to the engine: announces the modules, keeps it alive, and makes it again."""

import logging
import os
from typing import Optional, Protocol, Sequence

import eventlet
from eventlet.green import zmq

from . import keys
from .framework import StartError
from .handshake import Handshake, NoCommonProtocol, StartOver
from .protocol import Message, Type

LOG = logging.getLogger("netengine")

_HEARTBEAT_SECONDS = 5
_HANDSHAKE_SECONDS = 5
_HINT_AFTER_SECONDS = 2
_SEND_QUEUE = 100_000
_ANSWERS = (Type.MODULE_ACK, Type.HELLO, Type.ERROR, Type.MGMT)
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
    """The connection closed, or the handshake went unanswered. No `except Exception` may stop it."""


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
        self._handshake = Handshake(self._name, modules, self._hello)

    @property
    def is_attached(self) -> bool:
        return self._socket is not None

    def send(self, module: Optional[str], kind: Type, payload: bytes, nxid: int, datapath_id: int) -> bool:
        module_id = self._handshake.ids.get(module)
        return module_id is not None and self._write(Message(kind, payload, nxid, module_id, datapath_id))

    def _write(self, message: Message) -> bool:
        if self._socket is None:
            return False
        try:
            self._socket.send(message.encode())
        except zmq.ZMQError:
            return False
        return True

    def run(self, listener: Listener) -> None:
        hint = eventlet.spawn_after(_HINT_AFTER_SECONDS, self._hint)
        while True:
            # A new socket for each attempt, so that nothing meant for the old engine reaches the new.
            socket = self._open()
            monitor = socket.get_monitor_socket(zmq.EVENT_DISCONNECTED)
            helpers = [eventlet.spawn(self._watch, monitor, eventlet.getcurrent())]
            try:
                socket.connect(self.address)
                self._attach(socket)
                hint.cancel()
                helpers.append(eventlet.spawn(self._beat))
                self._serve(socket, listener)
            except (_Lost, StartOver):
                if self._socket is not None:
                    LOG.warning("Lost the engine at %s", self.address)
                    hint = eventlet.spawn_after(_HINT_AFTER_SECONDS, self._hint)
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
                    self.address, "this key" if self._key else "clients with no key")

    @staticmethod
    def _watch(monitor: zmq.Socket, serving: eventlet.greenthread.GreenThread) -> None:
        monitor.recv_multipart()
        eventlet.kill(serving, _Lost())

    def _attach(self, socket: zmq.Socket) -> None:
        self._handshake = handshake = Handshake(self._name, self._modules, self._hello)
        socket.send(handshake.opening().encode())
        while not handshake.is_complete:
            with eventlet.Timeout(_HANDSHAKE_SECONDS, _Lost()):
                answer = self._receive(socket)
            try:
                for question in handshake.take(answer) if answer.type in _ANSWERS else ():
                    socket.send(question.encode())
            except NoCommonProtocol:
                raise StartError(f"the engine at {self.address} speaks none of the applications' OpenFlow versions")
        self._socket = socket
        LOG.info("Attached to the engine at %s as %s", self.address, ", ".join(self._modules))

    @staticmethod
    def _receive(socket: zmq.Socket) -> Message:
        return Message.decode(socket.recv_multipart()[-1])

    def _beat(self) -> None:
        while self.send(None, Type.HEARTBEAT, b"", 0, 0):
            eventlet.sleep(_HEARTBEAT_SECONDS)
            for announcement in self._handshake.unanswered():
                self._handshake.report_once(announcement.payload.decode(), "no answer came; see the engine's log")
                self._write(announcement)

    def _serve(self, socket: zmq.Socket, listener: Listener) -> None:
        while True:
            # Receiving yields only when nothing waits, and the applications must have their turn.
            for _ in range(64):
                message = self._receive(socket)
                if message.type in _ANSWERS:
                    self._handshake.take(message)
                elif message.module_id in self._handshake.names or not message.module_id:
                    self._deliver(message, listener)
            eventlet.sleep(0)

    def _deliver(self, message: Message, listener: Listener) -> None:
        try:
            listener.received(self._handshake.names.get(message.module_id), message)
        except Exception:
            LOG.exception("Cannot handle a message about switch %016x", message.datapath_id)
