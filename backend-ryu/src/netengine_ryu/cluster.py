"""Connections to every engine of a cluster, which the applications take for one."""

import json
from collections import deque
from typing import Any, Deque, Dict, List, Optional, Sequence, Tuple

import eventlet

from .connection import Connection, Listener
from .protocol import Message, Type

# The bits of an nxid above these are the number of its engine.
_EVENT_BITS = 26
_MAX_HELD = 65_536
_PACKET_OUT = 13
_NOTICES = ("switchOwned", "switchWanted", "switchReleased")

_Delivery = Tuple[Optional[str], Message]


class _Route:
    def __init__(self, owner: Connection, epoch: int, ticket: int = 0) -> None:
        self.owner = owner
        self.epoch = epoch
        # One less than the epoch if the owner is only presumed, as its predecessor was lost.
        self.earliest_epoch = epoch
        self.heir: Optional[Connection] = None
        # The latest attempt at a migration that has begun or been given up.
        self.ticket = ticket
        # From the heir. They must not overtake the owner's last messages.
        self.held: List[_Delivery] = []


class EveryEngine:
    """Sends each command to its switch's owner, and during a migration to the next owner too."""

    def __init__(self, engines: Sequence[Connection]) -> None:
        self.address = engines[0].address
        self._engines = engines
        self._routes: Dict[int, _Route] = {}
        self._by_number: Dict[int, Connection] = {}
        self._due: Deque[_Delivery] = deque()
        self._delivering = False

    def send(self, module: Optional[str], kind: Type, payload: bytes, nxid: int, datapath_id: int) -> bool:
        # A packet must stay if the composition drops the one that it answers, which only that engine knows.
        if kind == Type.FENCE or (nxid and kind == Type.OPENFLOW and payload[1] == _PACKET_OUT):
            targets = [self._by_number.get(nxid >> _EVENT_BITS)]
        else:
            route = self._routes.get(datapath_id)
            targets = [route.owner, route.heir] if route else []
        return any([engine.send(module, kind, payload, nxid, datapath_id) for engine in targets if engine])

    def run(self, listener: Listener) -> None:
        """Serves until the process ends, or one connection fails for good."""
        ended = eventlet.Queue()
        for engine in self._engines:
            eventlet.spawn(engine.run, _Tap(self, engine, listener)).link(ended.put)
        ended.get().wait()

    def take(self, engine: Connection, module: Optional[str], message: Message) -> None:
        content = json.loads(message.payload) if message.type == Type.TOPOLOGY else {}
        if content.get("event") in _NOTICES:
            self._take_notice(engine, message.datapath_id, content)
            return
        if message.nxid:
            self._by_number[message.nxid >> _EVENT_BITS] = engine
        route = self._routes.get(message.datapath_id) or self._routes.setdefault(message.datapath_id, _Route(engine, 0))
        if engine is route.owner:
            self._due.append((module, message))
        elif engine is route.heir:
            route.held.append((module, message))
            if len(route.held) > _MAX_HELD:
                self._inherit(message.datapath_id)

    def _take_notice(self, engine: Connection, datapath_id: int, notice: Dict[str, Any]) -> None:
        route = self._routes.get(datapath_id)
        if notice["event"] == "switchOwned":
            self._owned(engine, datapath_id, notice["epoch"], notice["ticket"])
        elif not route or notice["epoch"] != route.epoch:
            return
        elif notice["event"] == "switchReleased" and engine is route.owner:
            self._inherit(datapath_id)
        elif notice["event"] == "switchWanted" and notice["ticket"] > route.ticket:
            route.heir, route.ticket = engine, notice["ticket"]
            self.send(None, Type.TOPOLOGY, json.dumps({**notice, "event": "switchCopied"}).encode(), 0, datapath_id)

    def _owned(self, engine: Connection, datapath_id: int, epoch: int, ticket: int) -> None:
        route = self._routes.get(datapath_id)
        if route and engine is route.owner and epoch == route.epoch and ticket < route.ticket:
            return  # The next attempt's target has overtaken this notice.
        if not route or epoch >= route.earliest_epoch:
            self._routes[datapath_id] = _Route(engine, epoch, ticket)
            self._due.extend(route.held if route and engine is route.heir else ())

    def _inherit(self, datapath_id: int) -> None:
        route = self._routes.pop(datapath_id)
        if route.heir:
            self._routes[datapath_id] = _Route(route.heir, route.epoch + 1)
            self._due.extend(route.held)

    def lose(self, engine: Connection) -> bool:
        """Returns whether any engine is left. Until then, switches stay known."""
        self._by_number = {number: other for number, other in self._by_number.items() if other is not engine}
        for datapath_id, route in list(self._routes.items()):
            if engine is route.owner:
                self._inherit(datapath_id)
                if route.heir:
                    # If only the connection broke, that engine keeps the switch and says so later.
                    self._routes[datapath_id].earliest_epoch = route.epoch
            elif engine is route.heir:
                route.heir, route.held = None, []
        return any(other.is_attached for other in self._engines)

    def deliver(self, listener: Listener) -> None:
        """The listener may yield, and another connection's thread must not overtake this one then."""
        if self._delivering:
            return
        self._delivering = True
        try:
            while self._due:
                listener.received(*self._due.popleft())
        finally:
            self._delivering = False


class _Tap:
    def __init__(self, cluster: EveryEngine, engine: Connection, listener: Listener) -> None:
        self._cluster = cluster
        self._engine = engine
        self._listener = listener

    def received(self, module: Optional[str], message: Message) -> None:
        self._cluster.take(self._engine, module, message)
        self._cluster.deliver(self._listener)

    def detached(self) -> None:
        any_left = self._cluster.lose(self._engine)
        self._cluster.deliver(self._listener)
        if not any_left:
            self._listener.detached()
