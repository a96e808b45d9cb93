"""A firewall that drops SSH when it first sees it, and says nothing about other packets."""

from typing import Any

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import MAIN_DISPATCHER, set_ev_cls
from os_ken.lib.packet import in_proto, packet, tcp
from os_ken.ofproto import ofproto_v1_3 as of, ofproto_v1_3_parser as parser

BLOCKED_PORT = 22


class Firewall(OSKenApp):
    OFP_VERSIONS = [of.OFP_VERSION]

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def inspect(self, event: Any) -> None:
        datapath, headers = event.msg.datapath, packet.Packet(event.msg.data)
        segment = headers.get_protocol(tcp.tcp)
        if segment and segment.dst_port == BLOCKED_PORT:
            self.logger.info("Blocking TCP port %d on switch %d", BLOCKED_PORT, datapath.id)
            # The type that a rule matches is the one after any VLAN tag.
            eth_type = [header.ethertype for header in headers if hasattr(header, "ethertype")][-1]
            match = parser.OFPMatch(eth_type=eth_type, ip_proto=in_proto.IPPROTO_TCP, tcp_dst=BLOCKED_PORT)
            datapath.send_msg(parser.OFPFlowMod(datapath, match=match, instructions=[]))
