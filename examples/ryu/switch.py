"""A learning switch: an ordinary os-ken application that knows nothing of NetEngine."""

from collections import defaultdict
from typing import Any, DefaultDict, Dict

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.lib.packet import ethernet
from os_ken.ofproto import ofproto_v1_3 as of, ofproto_v1_3_parser as parser


class Switch(OSKenApp):
    OFP_VERSIONS = [of.OFP_VERSION]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.ports: DefaultDict[int, Dict[str, int]] = defaultdict(dict)

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def ask_about_misses(self, event: Any) -> None:
        self.add_rule(event.msg.datapath, parser.OFPMatch(), of.OFPP_CONTROLLER, priority=0)

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def forward(self, event: Any) -> None:
        datapath, data, ingress = event.msg.datapath, event.msg.data, event.msg.match["in_port"]
        frame = ethernet.ethernet.parser(data)[0]
        ports = self.ports[datapath.id]
        ports[frame.src] = ingress
        egress = ports.get(frame.dst, of.OFPP_FLOOD)
        if egress != of.OFPP_FLOOD:
            match = parser.OFPMatch(in_port=ingress, eth_src=frame.src, eth_dst=frame.dst)
            self.add_rule(datapath, match, egress, priority=1, idle_timeout=60)
        actions = [parser.OFPActionOutput(egress)]
        datapath.send_msg(parser.OFPPacketOut(datapath, of.OFP_NO_BUFFER, ingress, actions, data))

    @staticmethod
    def add_rule(datapath: Any, match: Any, port: int, **options: int) -> None:
        output = parser.OFPInstructionActions(of.OFPIT_APPLY_ACTIONS, [parser.OFPActionOutput(port, 0xFFFF)])
        datapath.send_msg(parser.OFPFlowMod(datapath, match=match, instructions=[output], **options))
