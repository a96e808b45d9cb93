"""The firewall and the learning switch as one application."""

from typing import Any, Dict

import logic
from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls


class Merged(OSKenApp):
    OFP_VERSIONS = [4]
    ports: Dict[str, int] = {}

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def meet(self, event: Any) -> None:
        logic.ask_about_misses(event.msg.datapath)

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def handle(self, event: Any) -> None:
        if not logic.is_blocked(event.msg):
            logic.forward(event.msg, self.ports)
