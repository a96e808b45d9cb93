import socket
import struct
import urllib.request

import pytest
from conftest import PACKET_IN, Type, openflow, port

SWITCH_DOWN = b'{"version":1,"event":"switchDown"}'


def on_packet(name, body, extra=""):
    return f"""
        class {name}(app_manager.RyuApp):
            {extra}
            @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
            def packet(self, ev):
                datapath = ev.msg.datapath
                {body}
    """


def test_each_app_is_a_module_whose_fence_follows_its_handlers_also_when_they_raise(engine):
    engine.start(slow=on_packet("Slow", "hub.sleep(0.2); say(datapath, 'late'); raise ValueError()"),
                 quick=on_packet("Quick", "say(datapath, 'early')"))
    engine.meet("Slow", "Quick")

    engine.send("Slow", PACKET_IN, nxid=1)
    engine.send("Quick", PACKET_IN, nxid=2)

    said = engine.says(4)
    assert [line for line in said if "Quick" in line] == ["Quick 2 early", "Quick 2 fence"]
    assert [line for line in said if "Slow" in line] == ["Slow 1 late", "Slow 1 failed with ValueError"]


def test_a_handler_that_raises_fails_only_its_own_event_and_is_logged(engine):
    engine.start(guard=on_packet("Guard", "{1: 'web'}[ev.msg.xid]"))
    engine.meet("Guard")

    for nxid, xid in ((1, 22), (2, 1)):
        engine.send("Guard", openflow(10, PACKET_IN[8:], xid), nxid)

    assert engine.says(2) == ["Guard 1 failed with KeyError: 22", "Guard 2 fence"]
    engine.process.terminate()
    assert "KeyError: 22" in engine.process.communicate(timeout=60)[1]


def test_an_observer_that_raises_fails_the_event_from_which_its_own_came(engine):
    engine.write(library="""
        class Passed(event.EventBase):
            pass

        class Library(app_manager.RyuApp):
            _EVENTS = [Passed]

            @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
            def packet(self, ev):
                self.send_event_to_observers(Passed())
    """)
    engine.start(user="""
        import library

        class User(app_manager.RyuApp):
            _CONTEXTS = {"library": library.Library}

            @set_ev_cls(library.Passed)
            def passed(self, ev):
                raise SystemExit("x" * 300)
    """)
    engine.meet("User")

    engine.send("User", PACKET_IN, nxid=1)

    assert engine.said() == "User 1 failed with SystemExit: " + "x" * 188


def test_a_packet_that_the_framework_cannot_parse_fails_its_event(engine):
    engine.start(guard=on_packet("Guard", "pass"))
    engine.meet("Guard")

    engine.send("Guard", openflow(10, bytes(4)), nxid=1)

    assert engine.said().startswith("Guard 1 failed with ValueError: the framework cannot parse")


@pytest.mark.parametrize("version, fixed, output", [(1, 16, 8), (4, 24, 16), (5, 24, 16)])
def test_a_packet_out_keeps_its_frame_with_and_without_actions(engine, version, fixed, output):
    engine.start(dropper="""
        class Dropper(app_manager.RyuApp):
            @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
            def features(self, ev):
                datapath, parser = ev.msg.datapath, ev.msg.datapath.ofproto_parser
                for actions in ([], [parser.OFPActionOutput(2)]):
                    datapath.send_msg(parser.OFPPacketOut(datapath, 0xFFFFFFFF, 1, actions, bytes(range(60))))
    """)

    engine.send("Dropper", bytes([version]) + openflow(6, struct.pack("!Q16x", 1))[1:])

    packet_outs = (it.payload for it in iter(engine.receive, None) if it.payload[1] == 13)
    assert next(packet_outs)[fixed:] == bytes(range(60))
    assert next(packet_outs)[fixed + output:] == bytes(range(60))


def test_threads_and_timers_send_for_the_app_that_started_them(engine):
    ways = ("hub.spawn(say, datapath, 'green'); hub.spawn_after(0, say, datapath, 'after'); "
            "threading.Timer(0, datapath.send, [bytes([4, 2, 0, 9, 0, 0, 0, 0, 33])]).start()")
    engine.start(other=on_packet("Other", "pass"), busy=on_packet("Busy", ways))
    engine.meet("Other", "Busy")

    engine.send("Busy", PACKET_IN, nxid=1)

    assert sorted(engine.says(4)) == ["Busy 0 !", "Busy 0 after", "Busy 0 green", "Busy 1 fence"]


WATCHER = """
    class Watcher(app_manager.RyuApp):
        _CONTEXTS = {"dpset": dpset.DPSet}

        def __init__(self, *args, dpset, **kwargs):
            super().__init__(*args, **kwargs)
            self.dpset, self.deaths = dpset, 0

        @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
        def features(self, ev):
            say(ev.msg.datapath, f"features after {self.deaths} deaths")

        @set_ev_cls(ofp_event.EventOFPStateChange, DEAD_DISPATCHER)
        def dead(self, ev):
            self.deaths += 1

        @set_ev_cls(dpset.EventDP, dpset.DPSET_EV_DISPATCHER)
        def entered(self, ev):
            if ev.enter:
                say(self.dpset.get(1), f"ports {sorted(ev.dp.ports)}")

        @set_ev_cls(dpset.EventPortAdd, dpset.DPSET_EV_DISPATCHER)
        def port_added(self, ev):
            say(ev.dp, f"ports {sorted(ev.dp.ports)}")

        @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
        def packet(self, ev):
            say(ev.msg.datapath, "packet")
"""


def greeting(deaths):
    return [f"Watcher 7 features after {deaths} deaths", "Watcher 7 ports [1, 2]", "Watcher 7 fence"]


def test_an_app_meets_a_switch_before_it_gets_its_packets(engine):
    engine.start(watcher=WATCHER)

    engine.introduce("Watcher", nxid=7)
    engine.send("Watcher", PACKET_IN, nxid=8)

    assert engine.says(5) == greeting(0) + ["Watcher 8 packet", "Watcher 8 fence"]


def test_each_app_meets_and_loses_a_switch_on_its_own_and_services_hear_of_a_port_once(engine):
    engine.start(other=on_packet("Other", "pass"), watcher=WATCHER)
    engine.meet("Other")
    for deaths in range(2):
        engine.send("Watcher", SWITCH_DOWN, kind=Type.TOPOLOGY)
        engine.introduce("Watcher", nxid=7)
        assert engine.says(3) == greeting(deaths)

    for module in ("Other", "Watcher"):
        engine.send(module, openflow(12, struct.pack("!B7x", 0) + port(3)))
    assert engine.said() == "Watcher 0 ports [1, 2, 3]"
    engine.send("Watcher", PACKET_IN, nxid=8)
    assert engine.said() == "Watcher 8 packet"


def test_the_backend_attaches_again_when_the_engine_restarts(engine):
    engine.start(watcher=WATCHER)
    engine.introduce("Watcher", nxid=7)
    assert engine.says(3) == greeting(0)

    engine.restart()
    engine.introduce("Watcher", nxid=7)

    assert engine.says(3) == greeting(1)


def test_answers_to_an_earlier_connection_give_nobody_a_wrong_id(engine):
    engine.launch(guard=on_packet("Guard", "say(datapath, 'asked')"))
    backend = engine.receive().payload.decode()
    engine.ids = {backend: 1, "Guard": 2}

    engine.send("Guard", b"Guard", kind=Type.MODULE_ACK)
    engine.send(backend, bytes([Type.OPENFLOW, 4]), kind=Type.HELLO)
    engine.send("Guard", PACKET_IN, nxid=1)
    for _ in range(2):
        engine.send(backend, backend.encode(), kind=Type.MODULE_ACK)
    engine.accept()
    engine.meet("Guard")

    engine.send("Guard", PACKET_IN, nxid=2)
    assert engine.says(2) == ["Guard 2 asked", "Guard 2 fence"]


def test_a_packet_that_a_library_passes_on_stays_within_its_event_and_module(engine):
    (engine.folder / "library.py").write_text("""
from ryu.base import app_manager
from ryu.controller import event, handler, ofp_event

class Passed(event.EventBase):
    pass

class Library(app_manager.RyuApp):
    _EVENTS = [Passed]

    @handler.set_ev_cls(ofp_event.EventOFPPacketIn)
    def packet(self, ev):
        passed = Passed()
        passed.msg = ev.msg
        self.send_event_to_observers(passed)
""")
    user = """
        import library

        class %s(app_manager.RyuApp):
            _CONTEXTS = {"library": library.Library}

            @set_ev_cls(library.Passed)
            def packet(self, ev):
                say(ev.msg.datapath, "passed")
    """
    engine.start(first=user % "First", second=user % "Second")
    engine.meet("First", "Second")

    for nxid, module in enumerate(("Second", "First"), 1):
        engine.send(module, PACKET_IN, nxid)
        assert engine.says(2) == [f"{module} {nxid} passed", f"{module} {nxid} fence"]


def test_a_stuck_app_answers_no_echo_and_holds_up_no_other(engine):
    engine.start(stuck=on_packet("Stuck", "hub.Event().wait()"), other=on_packet("Other", "pass"))
    engine.meet("Stuck", "Other")
    for nxid in range(1, 300):
        engine.send("Stuck", PACKET_IN, nxid)

    engine.send("Stuck", openflow(2), nxid=500)
    engine.send("Other", openflow(2), nxid=501)

    assert engine.says(2) == ["Other 501 type 3", "Other 501 fence"]


def test_a_stuck_app_keeps_no_more_than_64_mib_of_events_and_fences_none_that_it_loses(engine):
    engine.start(stuck=on_packet("Stuck", "hub.Event().wait()"), other=on_packet("Other", "pass"))
    engine.meet("Stuck", "Other")

    for batch in range(11):
        for number in range(100):
            engine.send("Stuck", openflow(10, PACKET_IN[8:] + bytes(65_000)), nxid=1 + 100 * batch + number)
        engine.send("Other", PACKET_IN, nxid=5000)
        assert engine.said() == "Other 5000 fence"

    engine.process.terminate()
    assert "Stuck has 1031 events waiting, and loses further ones" in engine.process.communicate(timeout=60)[1]


def test_topology_discovery_speaks_for_the_controller(engine):
    engine.start("--observe-links", app="""
        from ryu.topology import event as topology

        class Mapper(app_manager.RyuApp):
            @set_ev_cls(topology.EventSwitchEnter)
            def entered(self, ev):
                say(ev.switch.dp, "entered")
    """)
    engine.introduce("Mapper")

    rule, probe = "controller 0 type 14", "controller 0 type 13"
    assert sorted(engine.says(4)) == ["Mapper 0 entered", probe, probe, rule]


def test_a_rest_call_sends_for_the_app_whose_controller_it_reaches(engine):
    with socket.create_server(("127.0.0.1", 0)) as free:
        web_port = free.getsockname()[1]
    engine.start("--wsapi-port", str(web_port), other=on_packet("Other", "pass"), rest="""
        from ryu.app.wsgi import ControllerBase, Response, WSGIApplication, route

        class Api(ControllerBase):
            @route("say", "/say/{text}", methods=["GET"])
            def say(self, request, text):
                say(self.data["dpset"].get(1), text)
                return Response(body="said")

        class Rest(app_manager.RyuApp):
            _CONTEXTS = {"wsgi": WSGIApplication, "dpset": dpset.DPSet}

            def __init__(self, *args, **kwargs):
                super().__init__(*args, **kwargs)
                kwargs["wsgi"].register(Api, kwargs)
    """)
    engine.meet("Rest")

    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert direct.open(f"http://127.0.0.1:{web_port}/say/hello").read() == b"said"
    assert engine.said() == "Rest 0 hello"


def test_a_file_runs_once_and_its_app_is_closed_on_a_signal(engine):
    engine.start("ryu.topology.switches", app="""
        import sys
        from ryu.topology import api
        print("loaded", file=sys.stderr)

        class Saver(app_manager.RyuApp):
            def close(self):
                print("closed", file=sys.stderr)
    """)
    engine.meet("Saver")

    engine.process.terminate()

    lines = engine.process.communicate(timeout=60)[1].splitlines()
    assert [line for line in lines if line in ("loaded", "closed")] == ["loaded", "closed"]
    assert engine.process.returncode == 0


def test_a_signal_ends_the_process_also_while_a_handler_runs(engine):
    engine.start(busy=on_packet("Busy", "import os; os.kill(os.getpid(), 15); say(datapath, 'goes on')"))
    engine.meet("Busy")

    engine.send("Busy", PACKET_IN, nxid=1)

    assert engine.process.wait(timeout=60) == 0


def test_a_library_with_one_user_hears_and_speaks_for_that_module_alone(engine):
    engine.write(library=on_packet("Library", "say(datapath, 'from the library')"))
    engine.start(other=on_packet("Other", "pass"), user="""
        import library

        class User(app_manager.RyuApp):
            _CONTEXTS = {"library": library.Library}
    """)
    engine.meet("Other", "User")

    engine.send("Other", PACKET_IN, nxid=1)
    assert engine.said() == "Other 1 fence"
    engine.send("User", PACKET_IN, nxid=2)
    assert engine.says(2) == ["User 2 from the library", "User 2 fence"]


def test_an_app_can_be_renamed_and_offers_only_its_own_versions(engine):
    (engine.folder / "old.py").write_text(
        "from os_ken.base.app_manager import OSKenApp\nclass Old(OSKenApp):\n    OFP_VERSIONS = [1, 3]\n")
    engine.start("Standby=old.py")

    assert list(engine.ids)[1:] == ["Standby"]
    assert engine.versions == [1]


@pytest.mark.parametrize("arguments, apps, message", [
    (["missing.py"], {}, "missing.py: no such file"),
    ([], {"empty": ""}, "empty.py defines no subclass of RyuApp or OSKenApp"),
    ([], {"broken": "import nowhere"}, "broken.py:10: ModuleNotFoundError: No module named 'nowhere'"),
    ([], {"a": on_packet("A", "pass", "OFP_VERSIONS = [1]"), "b": on_packet("B", "pass", "OFP_VERSIONS = [4]")},
     "B shares no OpenFlow version with the others; run it in a process of its own"),
])
def test_what_cannot_start_gets_one_line(engine, arguments, apps, message):
    engine.launch(*arguments, **apps)

    assert engine.process.communicate(timeout=60)[1].splitlines()[-1] == f"netengine ryu: {message}"
    assert engine.process.returncode == 1
