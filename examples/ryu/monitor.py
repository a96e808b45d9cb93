"""Logs each new IPv4 flow, and has no say in it."""

from typing import Any

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import MAIN_DISPATCHER, set_ev_cls
from os_ken.lib.packet import ipv4, packet


class Monitor(OSKenApp):
    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def log_flow(self, event: Any) -> None:
        if ip := packet.Packet(event.msg.data).get_protocol(ipv4.ipv4):
            self.logger.info("Switch %d: %s to %s, protocol %d", event.msg.datapath.id, ip.src, ip.dst, ip.proto)
