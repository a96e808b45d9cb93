"""One-to-one NAT: outside, host 10.0.0.N appears as 203.0.113.N. It rewrites, and leaves the output to others."""

from typing import Any, Dict

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import MAIN_DISPATCHER, set_ev_cls
from os_ken.lib.packet import ether_types, ipv4, packet
from os_ken.ofproto import ofproto_v1_3 as of, ofproto_v1_3_parser as parser

INSIDE, PUBLIC = "10.0.0.", "203.0.113."


class Nat(OSKenApp):
    OFP_VERSIONS = [of.OFP_VERSION]

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def translate(self, event: Any) -> None:
        ip = packet.Packet(event.msg.data).get_protocol(ipv4.ipv4)
        if ip and ip.dst.startswith(PUBLIC):
            self.rewrite(event.msg.datapath, ip, {"ipv4_dst": INSIDE + ip.dst[len(PUBLIC):]})
        elif ip and ip.src.startswith(INSIDE) and not ip.dst.startswith(INSIDE):
            self.rewrite(event.msg.datapath, ip, {"ipv4_src": PUBLIC + ip.src[len(INSIDE):]})

    @staticmethod
    def rewrite(datapath: Any, ip: Any, change: Dict[str, str]) -> None:
        match = parser.OFPMatch(eth_type=ether_types.ETH_TYPE_IP, ipv4_src=ip.src, ipv4_dst=ip.dst)
        actions = parser.OFPInstructionActions(of.OFPIT_APPLY_ACTIONS, [parser.OFPActionSetField(**change)])
        datapath.send_msg(parser.OFPFlowMod(datapath, match=match, instructions=[actions], idle_timeout=60))
