"""The backend's side of the handshake, on one connection.

The core sends to an identity, so a new connection can get the answers that were meant for an earlier one. An answer
therefore counts only if this connection has asked its question, and two that contradict each other make it start over.
"""

import json
import logging
from typing import Dict, List, Optional, Sequence, Set

from .protocol import Message, Type

LOG = logging.getLogger("netengine")


class StartOver(Exception):
    """The core has contradicted itself, or forgotten this backend."""


class NoCommonProtocol(Exception):
    """The core has refused the HELLO."""


class Handshake:
    def __init__(self, backend: str, modules: Sequence[str], protocols: bytes) -> None:
        self._backend = backend
        self._modules = modules
        self._protocols = protocols
        # The controller's own is under None.
        self.ids: Dict[Optional[str], int] = {}
        self.names: Dict[int, Optional[str]] = {}
        self.is_complete = False
        self._reported: Set[str] = set()

    def opening(self) -> Message:
        return Message(Type.MODULE_ANN, self._backend.encode())

    def unanswered(self) -> List[Message]:
        """The announcements of the modules that have no id yet."""
        return [Message(Type.MODULE_ANN, name.encode(), module_id=self.ids[None])
                for name in self._modules if name not in self.ids]

    def take(self, answer: Message) -> List[Message]:
        """Takes a MODULE_ACK, a HELLO, an ERROR or a MGMT, and returns what to send."""
        if answer.type == Type.MODULE_ACK:
            return self._acknowledged(answer.payload.decode(errors="replace"), answer.module_id)
        if answer.type == Type.MGMT:
            self._withdraw(json.loads(answer.payload))
        elif answer.type == Type.HELLO:
            self.is_complete = bool(self.ids)
        elif self.is_complete:
            raise StartOver()
        elif self.ids and not set(_pairs(self._protocols)) & set(_pairs(answer.payload)):
            raise NoCommonProtocol()
        return []

    def _withdraw(self, refusal: Dict[str, str]) -> None:
        module = refusal.get("refused", "")
        if self.ids and module in self._modules:
            self.names.pop(self.ids.pop(module, 0), None)
            self.report_once(module, refusal.get("error", ""))

    def report_once(self, module: str, reason: str) -> None:
        if module not in self._reported:
            self._reported.add(module)
            LOG.error("The engine refuses module %s: %s", module, reason)

    def _acknowledged(self, name: str, number: int) -> List[Message]:
        if number in self.names and (self.names[number] or self._backend) == name:
            return []
        if self.ids and name in self._modules:
            self._assign(name, number)
        elif name == self._backend:
            self._assign(None, number)
            return [*self.unanswered(), Message(Type.HELLO, self._protocols, module_id=number)]
        return []

    def _assign(self, module: Optional[str], number: int) -> None:
        if module in self.ids or number in self.names:
            raise StartOver()
        self.ids[module] = number
        self.names[number] = module
        self._reported.discard(module or "")


def _pairs(payload: bytes) -> List[bytes]:
    return [payload[at:at + 2] for at in range(0, len(payload), 2)]
