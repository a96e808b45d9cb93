"""Turns the engine's messages into the events and state changes that applications expect."""

import logging
from typing import Any, Dict, List, Optional, Tuple

from . import attribution
from .applications import Applications
from .attribution import Cause, Context
from .connection import Uplink
from .datapath import datapath_class
from .framework import Framework
from .protocol import Message, Type, handler_error

LOG = logging.getLogger("netengine")

HANDSHAKE, CONFIG, MAIN, DEAD = "handshake", "config", "main", "dead"
_ERROR, _ECHO_REQUEST, _FEATURES_REPLY, _PACKET_IN, _PORT_STATUS = 1, 2, 6, 10, 12
_OPENFLOW_10 = 1


class _Session:
    """One module's acquaintance with one switch. The engine starts and ends each on its own."""

    def __init__(self, module: str, greeting: Cause) -> None:
        self.module = module
        self.greeting = greeting
        self.state = CONFIG
        self.ports_xid: Optional[int] = None
        # An application ignores a packet before MAIN, and the engine would take that for consent.
        self.early: List[Message] = []


class _Switch:
    def __init__(self, datapath: Any) -> None:
        self.datapath = datapath
        self.sessions: Dict[Optional[str], _Session] = {}
        # What the services told the modules when the switch came, such as dpset's EventDP.
        self.arrival: Optional[List[Tuple[str, Any, Any]]] = None


class Switches:
    def __init__(self, framework: Framework, applications: Applications, connection: Uplink) -> None:
        self._events = framework["controller.ofp_event"]
        self._parser = framework["ofproto.ofproto_parser"]
        self._applications = applications
        self._connection = connection
        self._new_datapath = datapath_class(framework, connection)
        self._switches: Dict[int, _Switch] = {}

    def received(self, module: Optional[str], message: Message) -> None:
        switch = self._switches.get(message.datapath_id)
        session = switch.sessions.get(module) if switch else None
        payload = message.payload
        if message.type != Type.OPENFLOW:
            if switch and session and message.is_switch_down():
                self._end(switch, session)
        elif module and payload[1] == _FEATURES_REPLY and (not session or not any(payload[4:8])):
            if switch and session:
                self._end(switch, session)
            self._begin(module, message)
        elif switch and session:
            self._to_module(switch, session, message)
        elif switch and not module:
            self._tell_services(self._parse(switch, message), switch.datapath.state)

    def detached(self) -> None:
        for switch in list(self._switches.values()):
            for session in list(switch.sessions.values()):
                self._end(switch, session)

    def _parse(self, switch: _Switch, message: Message) -> Any:
        payload = bytearray(message.payload)
        parsed = self._parser.msg(switch.datapath, *self._parser.header(payload), payload)
        if parsed is None:
            raise ValueError(f"the framework cannot parse this OpenFlow message of type {payload[1]}")
        if payload[1] == _ERROR:
            LOG.warning("Switch %016x refused a message: error type %d, code %d", message.datapath_id, parsed.type,
                        getattr(parsed, "code", 0) or 0)
        return self._events.ofp_msg_to_ev(parsed)

    def _cause(self, module: str, message: Message) -> Cause:
        def fence() -> None:
            if message.nxid:
                payload = b"" if cause.failure is None else handler_error(cause.failure)
                self._connection.send(module, Type.FENCE, payload, message.nxid, message.datapath_id)

        cause = Cause(fence, module, message.nxid)
        return cause

    def _state_change(self, switch: _Switch, state: str) -> Any:
        event = self._events.EventOFPStateChange(switch.datapath)
        event.state = state
        return event

    def _tell_services(self, event: Any, state: str, cause: Optional[Cause] = None) -> None:
        cause = cause or Cause(lambda: None)
        self._applications.deliver(event, state, cause, None, services=True)
        cause.release()

    def _begin(self, module: str, message: Message) -> None:
        first = message.datapath_id not in self._switches
        if first:
            self._switches[message.datapath_id] = _Switch(self._new_datapath(message.datapath_id, message.payload[0]))
        switch = self._switches[message.datapath_id]
        datapath = switch.datapath
        session = switch.sessions[module] = _Session(module, self._cause(module, message))
        features = self._parse(switch, message)
        for state in (HANDSHAKE, CONFIG):
            self._applications.deliver(self._state_change(switch, state), state, session.greeting, module, first)
        self._applications.deliver(features, CONFIG, session.greeting, module, first)
        if datapath.ofproto.OFP_VERSION == _OPENFLOW_10:
            datapath.ports.update(features.msg.ports)
            self._ports_known(switch)
        else:
            request = datapath.ofproto_parser.OFPPortDescStatsRequest(datapath, 0)
            session.ports_xid = datapath.set_xid(request)
            with attribution.within(Context(module)):
                datapath.send_msg(request)

    def _take_ports(self, switch: _Switch, session: _Session, event: Any) -> None:
        self._applications.deliver(event, CONFIG, session.greeting, session.module, switch.datapath.state == CONFIG)
        switch.datapath.ports.update((port.port_no, port) for port in getattr(event.msg, "body", ()))
        if not getattr(event.msg, "flags", 0):
            session.ports_xid = None
            self._ports_known(switch)

    def _ports_known(self, switch: _Switch) -> None:
        """The services meet the switch first, so that an application finds it in dpset."""
        if switch.datapath.state == CONFIG:
            switch.datapath.state = MAIN
            recording: List[Tuple[str, Any, Any]] = []

            def services_ready() -> None:
                switch.arrival = recording
                self._ports_known(switch)

            cause = Cause(services_ready)
            cause.recording = recording
            self._tell_services(self._state_change(switch, MAIN), MAIN, cause)
        elif switch.arrival is not None:
            for session in list(switch.sessions.values()):
                if session.state == CONFIG and session.ports_xid is None:
                    self._enter_main(switch, session)

    def _enter_main(self, switch: _Switch, session: _Session) -> None:
        session.state = MAIN
        self._applications.deliver(self._state_change(switch, MAIN), MAIN, session.greeting, session.module, False)
        for module, event, state in switch.arrival or ():
            if module == session.module:
                self._applications.post(module, event, state, session.greeting)
        early, session.early = session.early, []
        for message in early:
            self._to_module(switch, session, message)
        session.greeting.release()

    def _to_module(self, switch: _Switch, session: _Session, message: Message) -> None:
        kind = message.payload[1]
        if session.state == CONFIG:
            if kind != _PACKET_IN and int.from_bytes(message.payload[4:8], "big") == session.ports_xid:
                self._take_ports(switch, session, self._parse(switch, message))
            else:
                session.early.append(message)
            return
        cause = self._cause(session.module, message)
        try:
            self._dispatch(switch, session, message, cause)
        except Exception as failure:
            LOG.exception("Cannot give %s a message about switch %016x", session.module, message.datapath_id)
            cause.fail(failure)
        cause.release()

    def _dispatch(self, switch: _Switch, session: _Session, message: Message, cause: Cause) -> None:
        kind = message.payload[1]
        event = self._parse(switch, message)
        # Every module gets each PORT_STATUS, and the services need only one of them.
        services = kind != _PORT_STATUS or session is next(iter(switch.sessions.values()))
        cause.packet_in = event.msg if kind == _PACKET_IN else None
        changed_port = self._update_port(switch.datapath, event.msg) if kind == _PORT_STATUS else None
        if kind == _ECHO_REQUEST:
            self._answer_echo(session.module, message, event, cause)
        else:
            self._applications.deliver(event, MAIN, cause, session.module, services)
        if changed_port:
            self._applications.deliver(changed_port, MAIN, cause, session.module, services)

    def _update_port(self, datapath: Any, status: Any) -> Any:
        if status.reason == datapath.ofproto.OFPPR_DELETE:
            datapath.ports.pop(status.desc.port_no, None)
        else:
            datapath.ports[status.desc.port_no] = status.desc
        return self._events.EventOFPPortStateChange(datapath, status.reason, status.desc.port_no)

    def _answer_echo(self, module: str, request: Message, event: Any, fence: Cause) -> None:
        """The reply waits its turn in the application's queue, so one that is stuck does not seem alive."""
        def reply() -> None:
            payload = request.payload[:1] + bytes([_ECHO_REQUEST + 1]) + request.payload[2:]
            self._connection.send(module, Type.OPENFLOW, payload, request.nxid, request.datapath_id)
            fence.release()

        fence.hold()
        turn = Cause(reply, module, request.nxid)
        self._applications.post(module, event, MAIN, turn)
        turn.release()

    def _end(self, switch: _Switch, session: _Session) -> None:
        del switch.sessions[session.module]
        last = not switch.sessions
        if last:
            del self._switches[switch.datapath.id]
            switch.datapath.state = DEAD
            switch.datapath.is_active = False
        cause = Cause(lambda: None, session.module)
        self._applications.deliver(self._state_change(switch, DEAD), DEAD, cause, session.module, last)
        cause.release()
