import random

import pytest
from netengine_ryu.handshake import Handshake, NoCommonProtocol, StartOver
from netengine_ryu.protocol import Message, Type

OF_13 = bytes([Type.OPENFLOW, 4])
IDS = {None: 1, "Guard": 2, "Hub": 3}


def ack(name, number):
    return Message(Type.MODULE_ACK, name.encode(), module_id=number)


class Conversation:
    """A client, and a core whose answers wait until the test delivers them."""

    def __init__(self):
        self.answers = []
        self.reconnect()

    def reconnect(self):
        self.handshake = Handshake("backend", ["Guard", "Hub"], OF_13)
        self.ask(self.handshake.opening())

    def ask(self, question):
        if not question.module_id:
            self.known = set()
            self.answers.append(ack("backend", 1))
        elif question.module_id == 1:
            self.known.add(question.payload)
            name = question.payload.decode()
            self.answers.append(question if question.type == Type.HELLO else ack(name, IDS[name]))

    def deliver(self, answer):
        try:
            for question in self.handshake.take(answer):
                self.ask(question)
        except StartOver:
            self.reconnect()


def test_everyone_ends_with_its_own_id_whatever_comes_late_twice_or_out_of_order():
    late = [ack("backend", 1), ack("backend", 9), ack("Guard", 2), ack("Hub", 2), ack("Hub", 8),
            Message(Type.HELLO, OF_13, module_id=1), Message(Type.ERROR, OF_13, module_id=1)]
    for seed in range(5000):
        chance, talk = random.Random(seed), Conversation()
        talk.answers += chance.sample(late, chance.randint(0, len(late)))
        for _ in range(chance.randrange(20)):
            if talk.answers:
                answer = talk.answers.pop(chance.randrange(len(talk.answers)))
                talk.deliver(answer)
                talk.answers += [answer] * (chance.random() < 0.2)
            if chance.random() < 0.1:
                talk.reconnect()
        while talk.answers:
            talk.deliver(talk.answers.pop(0))

        assert talk.handshake.is_complete and talk.handshake.ids == IDS, f"seed {seed}"
        assert talk.known == {b"Guard", b"Hub", OF_13}, f"seed {seed}"


def test_only_an_error_with_nothing_in_common_refuses_the_hello():
    handshake = Conversation().handshake
    handshake.take(ack("backend", 1))
    assert handshake.take(Message(Type.ERROR, OF_13)) == []
    with pytest.raises(NoCommonProtocol):
        handshake.take(Message(Type.ERROR, bytes([Type.OPENFLOW, 1])))


def test_a_module_with_no_id_is_announced_again():
    handshake = Conversation().handshake
    for answer in (ack("backend", 1), ack("Hub", 3)):
        handshake.take(answer)
    assert handshake.unanswered() == [Message(Type.MODULE_ANN, b"Guard", module_id=1)]


def test_a_refused_module_loses_its_id_and_the_reason_is_logged_once(caplog):
    talk = Conversation()
    while talk.answers:
        talk.deliver(talk.answers.pop(0))

    for _ in range(2):
        talk.deliver(Message(Type.MGMT, b'{"refused":"Guard","error":"it is built in"}'))

    assert talk.handshake.names == {1: None, 3: "Hub"}
    assert caplog.messages == ["The engine refuses module Guard: it is built in"]
    talk.deliver(ack("Guard", 2))
    assert talk.handshake.ids == IDS
