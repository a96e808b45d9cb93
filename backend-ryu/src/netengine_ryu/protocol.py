"""The NetIDE protocol's messages."""

import json
import struct
import traceback
from enum import IntEnum
from typing import NamedTuple

CORE_PORT = 5555
_HEADER = struct.Struct("!BBHIIQ")
_VERSION = 5
_MAX_ERROR_CHARACTERS = 200


class Type(IntEnum):
    HELLO = 1
    ERROR = 2
    MGMT = 3
    MODULE_ANN = 4
    MODULE_ACK = 5
    HEARTBEAT = 6
    TOPOLOGY = 7
    FENCE = 8
    OPENFLOW = 0x11


class Message(NamedTuple):
    type: int
    payload: bytes = b""
    nxid: int = 0
    module_id: int = 0
    datapath_id: int = 0

    @classmethod
    def decode(cls, frame: bytes) -> "Message":
        if len(frame) < _HEADER.size:
            raise ValueError(f"{len(frame)} bytes are too few for a header")
        _, kind, _, nxid, module_id, datapath_id = _HEADER.unpack_from(frame)
        return cls(kind, frame[_HEADER.size:], nxid, module_id, datapath_id)

    def encode(self) -> bytes:
        ids = self.nxid, self.module_id, self.datapath_id
        return _HEADER.pack(_VERSION, self.type, len(self.payload), *ids) + self.payload

    def is_switch_down(self) -> bool:
        return self.type == Type.TOPOLOGY and json.loads(self.payload).get("event") == "switchDown"


def handler_error(failure: BaseException) -> bytes:
    """The payload of the fence that ends an event whose handler raised."""
    text = "".join(traceback.format_exception_only(type(failure), failure)).strip()
    return json.dumps({"error": text[:_MAX_ERROR_CHARACTERS]}).encode()
