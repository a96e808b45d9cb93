"""A firewall and a learning switch that install no rule, so that every packet comes to them."""

from typing import Any, Dict

from os_ken.lib.packet import ethernet, packet, tcp
from os_ken.ofproto import ofproto_v1_3 as of, ofproto_v1_3_parser as parser


def ask_about_misses(datapath: Any) -> None:
    output = parser.OFPActionOutput(of.OFPP_CONTROLLER, of.OFPCML_NO_BUFFER)
    instructions = [parser.OFPInstructionActions(of.OFPIT_APPLY_ACTIONS, [output])]
    datapath.send_msg(parser.OFPFlowMod(datapath, priority=0, instructions=instructions))


def is_blocked(msg: Any) -> bool:
    segment = packet.Packet(msg.data).get_protocol(tcp.tcp)
    return bool(segment and segment.dst_port == 22)


def send(msg: Any, *ports: int) -> None:
    actions = [parser.OFPActionOutput(port) for port in ports]
    msg.datapath.send_msg(parser.OFPPacketOut(msg.datapath, of.OFP_NO_BUFFER, msg.match["in_port"], actions, msg.data))


def forward(msg: Any, ports: Dict[str, int]) -> None:
    frame = ethernet.ethernet.parser(msg.data)[0]
    ports[frame.src] = msg.match["in_port"]
    send(msg, ports.get(frame.dst, of.OFPP_FLOOD))
