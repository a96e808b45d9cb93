import json

import pytest
from netengine_ryu.cluster import EveryEngine
from netengine_ryu.protocol import Message, Type

FLOW_MOD, PACKET_OUT = b"\4\16", b"\4\15"


class Link:
    address = "tcp://127.0.0.1:1"
    is_attached = True

    def __init__(self, name, log):
        self.name, self.log = name, log

    def send(self, module, kind, payload, nxid, datapath_id):
        self.log.append(f"{self.name} {json.loads(payload)['event']}" if kind == Type.TOPOLOGY else self.name)
        return True


class Rig:
    def __init__(self):
        self.sent, self.delivered = [], []
        self.links = {name: Link(name, self.sent) for name in "abc"}
        self.cluster = EveryEngine(list(self.links.values()))

    def received(self, module, message):
        self.delivered.append(message.payload)

    def says(self, engine, payload, kind=Type.OPENFLOW, nxid=0, datapath_id=1):
        self.cluster.take(self.links[engine], "App", Message(kind, payload, nxid, 1, datapath_id))
        self.cluster.deliver(self)

    def notice(self, engine, event, epoch, ticket=7):
        self.says(engine, json.dumps({"event": event, "epoch": epoch, "ticket": ticket}).encode(), Type.TOPOLOGY)

    def command(self, payload=FLOW_MOD, nxid=0, kind=Type.OPENFLOW):
        self.cluster.send("App", kind, payload, nxid, 1)


@pytest.fixture
def rig():
    return Rig()


def test_both_engines_get_commands_until_the_source_lets_go(rig):
    rig.notice("a", "switchOwned", 1, ticket=0)
    rig.notice("b", "switchWanted", 1)
    rig.command()
    rig.says("b", b"second")
    rig.says("a", b"first")
    rig.notice("a", "switchReleased", 1)
    rig.says("a", b"too late")
    rig.command()
    assert rig.delivered == [b"first", b"second"]
    assert rig.sent == ["a switchCopied", "b switchCopied", "a", "b", "b"]


def test_late_notices_of_an_earlier_attempt_leave_the_copies_alone(rig):
    rig.notice("a", "switchOwned", 1, ticket=0)
    rig.notice("b", "switchWanted", 1)
    rig.notice("a", "switchOwned", 1, ticket=6)
    rig.notice("c", "switchWanted", 1, ticket=6)
    rig.command()
    assert rig.sent == ["a switchCopied", "b switchCopied", "a", "b"]


def test_an_attempt_that_was_given_up_begins_no_copies(rig):
    rig.notice("a", "switchOwned", 1)
    rig.notice("b", "switchWanted", 1)
    rig.command()
    assert rig.sent == ["a"]


def test_a_source_whose_connection_broke_can_keep_its_switch(rig):
    rig.notice("a", "switchOwned", 1, ticket=0)
    rig.notice("b", "switchWanted", 1)
    rig.cluster.lose(rig.links["a"])
    rig.notice("a", "switchOwned", 1)
    rig.command()
    assert rig.sent == ["a switchCopied", "b switchCopied", "a"]


def test_an_owner_of_an_earlier_epoch_is_neither_heard_nor_commanded(rig):
    rig.notice("b", "switchOwned", 2)
    rig.notice("a", "switchOwned", 1)
    rig.says("a", b"stale")
    rig.command()
    assert (rig.delivered, rig.sent) == ([], ["b"])


def test_fences_and_packets_go_to_the_engine_of_their_event(rig):
    nxid = 63 << 26 | 5
    rig.notice("b", "switchOwned", 1)
    rig.says("a", b"event", nxid=nxid, datapath_id=2)
    rig.command(FLOW_MOD, nxid)
    rig.command(PACKET_OUT, nxid)
    rig.command(b"", nxid, Type.FENCE)
    assert rig.sent == ["b", "a", "a"]


def test_switches_go_only_with_the_last_engine(rig):
    rig.links["a"].is_attached = False
    assert rig.cluster.lose(rig.links["a"])
    rig.links["b"].is_attached = rig.links["c"].is_attached = False
    assert not rig.cluster.lose(rig.links["b"])
