"""A router between two networks. It picks the next hop's MAC address, and leaves the port to others."""

from ipaddress import IPv4Address, IPv4Interface
from typing import Any, Dict

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import MAIN_DISPATCHER, set_ev_cls
from os_ken.lib.packet import arp, ether_types, ethernet, ipv4, packet
from os_ken.ofproto import ofproto_v1_3 as of, ofproto_v1_3_parser as parser

MAC, BROADCAST = "02:00:00:00:00:fe", "ff:ff:ff:ff:ff:ff"
GATEWAYS = [IPv4Interface("10.0.0.254/24"), IPv4Interface("198.51.100.254/24")]


class Router(OSKenApp):
    OFP_VERSIONS = [of.OFP_VERSION]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.neighbors: Dict[str, str] = {}

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def receive(self, event: Any) -> None:
        headers = packet.Packet(event.msg.data)
        if message := headers.get_protocol(arp.arp):
            self.take_arp(event.msg, message)
        elif (ip := headers.get_protocol(ipv4.ipv4)) and headers[0].dst == MAC:
            self.route(event.msg, ip.dst)

    def take_arp(self, msg: Any, message: Any) -> None:
        self.neighbors[message.src_ip] = message.src_mac
        if message.opcode == arp.ARP_REQUEST and any(str(gateway.ip) == message.dst_ip for gateway in GATEWAYS):
            reply = arp.arp_ip(arp.ARP_REPLY, MAC, message.dst_ip, message.src_mac, message.src_ip)
            self.send_arp(msg.datapath, reply, msg.match["in_port"])

    def route(self, msg: Any, destination: str) -> None:
        datapath = msg.datapath
        if destination in self.neighbors:
            match = parser.OFPMatch(eth_dst=MAC, eth_type=ether_types.ETH_TYPE_IP, ipv4_dst=destination)
            hop = [parser.OFPActionSetField(eth_src=MAC), parser.OFPActionSetField(eth_dst=self.neighbors[destination])]
            actions = parser.OFPInstructionActions(of.OFPIT_APPLY_ACTIONS, hop)
            datapath.send_msg(parser.OFPFlowMod(datapath, match=match, instructions=[actions], idle_timeout=60))
            return
        # As on any router, the packet that sets off an ARP request is dropped.
        datapath.send_msg(parser.OFPPacketOut(datapath, of.OFP_NO_BUFFER, msg.match["in_port"], [], msg.data))
        for gateway in GATEWAYS:
            if IPv4Address(destination) in gateway.network:
                request = arp.arp_ip(arp.ARP_REQUEST, MAC, str(gateway.ip), BROADCAST, destination)
                self.send_arp(datapath, request, of.OFPP_FLOOD)

    @staticmethod
    def send_arp(datapath: Any, message: Any, port: int) -> None:
        frame = ethernet.ethernet(message.dst_mac, MAC, ether_types.ETH_TYPE_ARP) / message
        frame.serialize()
        output = [parser.OFPActionOutput(port)]
        datapath.send_msg(parser.OFPPacketOut(datapath, of.OFP_NO_BUFFER, of.OFPP_CONTROLLER, output, frame.data))
