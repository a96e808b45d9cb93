"""The framework's datapath object, with the engine in place of a socket."""

import random
from typing import Any

from . import attribution
from .connection import Uplink
from .framework import Framework
from .protocol import Type


def datapath_class(framework: Framework, connection: Uplink) -> type:
    base: Any = framework["controller.controller"].Datapath

    class Datapath(base):
        def __init__(self, datapath_id: int, version: int) -> None:
            framework["ofproto.ofproto_protocol"].ProtocolDesc.__init__(self, version)
            host, _, port = connection.address[len("tcp://"):].rpartition(":")
            self.id = datapath_id
            self.address = (host, int(port))
            self.socket = None
            self.is_active = True
            self.state = framework["controller.handler"].CONFIG_DISPATCHER
            self.ports: Any = {}
            self.xid = random.randrange(1, 1 << 30)
            self.flow_format = 0

        def send(self, buf: bytes, close_socket: bool = False) -> bool:
            module, nxid = attribution.sender()
            return self.is_active and connection.send(module, Type.OPENFLOW, bytes(buf), nxid, self.id)

        def close(self) -> None:
            """The switch is shared, so no application can hang up on it."""

    return Datapath
