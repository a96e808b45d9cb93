"""The firewall alone."""

from typing import Any

import logic
from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import MAIN_DISPATCHER, set_ev_cls


class Inspect(OSKenApp):
    OFP_VERSIONS = [4]

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def handle(self, event: Any) -> None:
        if logic.is_blocked(event.msg):
            logic.send(event.msg)
