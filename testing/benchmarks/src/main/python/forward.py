"""The learning switch alone."""

from typing import Any, Dict

import logic
from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import MAIN_DISPATCHER, set_ev_cls


class Forward(OSKenApp):
    OFP_VERSIONS = [4]
    ports: Dict[str, int] = {}

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def handle(self, event: Any) -> None:
        logic.forward(event.msg, self.ports)
