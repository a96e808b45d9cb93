"""The command line: the framework's own options, and where the engine is."""

import os
import re
import signal
import sys
from pathlib import Path
from typing import Any, Callable, List

from . import framework as frameworks
from .framework import Framework, StartError
from .protocol import CORE_PORT

_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)
_STOP_SECONDS = 3


def main() -> None:
    try:
        _run(sys.argv[1:])
    except StartError as error:
        sys.exit(f"netengine ryu: {error}")
    except KeyboardInterrupt:
        pass


def _run(arguments: List[str]) -> None:
    files = [Path(name.rpartition("=")[2]) for argument in arguments for name in argument.split(",")]
    framework = frameworks.load([file for file in files if file.suffix == ".py" and file.is_file()])
    # These use green threads, so they are imported once the framework has set those up.
    from . import attribution
    from .applications import Applications
    from .cluster import EveryEngine
    from .connection import Connection, Uplink
    from .switches import Switches

    options = _parse(framework, arguments)
    attribution.follow_threads()
    applications = Applications(framework, options.app)
    addresses = _addresses(options)
    engines = [Connection(f"tcp://{address}", applications.modules, applications.versions, len(addresses) > 1)
               for address in addresses]
    connection: Uplink = engines[0]
    if len(engines) > 1:
        connection = EveryEngine(engines)
    applications.start()
    _serve_web(framework, applications.manager.contexts.values(), options)
    switches = Switches(framework, applications, connection)
    serving = framework["lib.hub"].spawn(connection.run, switches, raise_error=True)
    framework["lib.hub"].spawn(_exit_on_signal, _signals(), applications.close)
    serving.wait()


def _signals() -> Any:
    """A socket that gets a byte for each signal. An exception would hit any green thread, which may swallow it."""
    from eventlet.green import socket

    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach())
    for number in _STOP_SIGNALS:
        # The alarm ends a process in which a handler never yields.
        signal.signal(number, lambda *_: signal.alarm(_STOP_SECONDS))
    return reader


def _exit_on_signal(signals: Any, close: Callable[[], None]) -> None:
    while signals.recv(1)[0] not in _STOP_SIGNALS:
        pass
    close()
    sys.stdout.flush()
    # An application's threads may never end, so waiting for them could hang.
    os._exit(0)


def _addresses(options: Any) -> List[str]:
    if options.engines is None:
        host = f"[{options.host}]" if ":" in options.host else options.host
        return [f"{host}:{CORE_PORT + options.port_offset}"]
    addresses = list(dict.fromkeys(address.strip() for address in options.engines.split(",")))
    for address in addresses:
        parts = re.fullmatch(r"(?:\[[0-9a-f:.]+]|[\w.-]+):(\d{1,5})", address, re.ASCII | re.IGNORECASE)
        if not parts or not 0 < int(parts[1]) <= 0xFFFF:
            raise StartError(f"--engines takes HOST:PORT between commas, not {address!r}")
    return addresses


def _parse(framework: Framework, arguments: List[str]) -> Any:
    config, log = framework["cfg"], framework["log"]
    options = config.CONF
    # Importing a module adds its options.
    for module in ("flags", "controller.controller", "topology.switches"):
        framework[module]
    if "--user-flags" in arguments[:-1]:
        framework["utils"].import_module(arguments[arguments.index("--user-flags") + 1])
    options.register_cli_opts([
        config.MultiStrOpt("app", positional=True, default=[],
                           help="an application's file or dotted name; NAME=FILE sets the module's name"),
        config.StrOpt("host", default="127.0.0.1", help="the engine's address"),
        config.IntOpt("port-offset", default=0, min=1 - CORE_PORT, max=0xFFFF - CORE_PORT,
                      help="the engine's port offset"),
        config.StrOpt("engines", help="every engine of a cluster, as HOST:PORT between commas"),
        config.StrOpt("user-flags", help="a file that adds options for the applications"),
    ])
    if framework.package == "ryu":
        framework["app.wsgi"]
    else:
        options.register_cli_opts([config.StrOpt("wsapi-host", help="where REST applications listen"),
                                   config.IntOpt("wsapi-port", default=8080, help="their port")])
    options.set_default("wsapi_host", "127.0.0.1")
    options(args=arguments, prog="netengine ryu", project=framework.package)
    log.init_log()
    return options


def _serve_web(framework: Framework, contexts: Any, options: Any) -> None:
    web: Any = sys.modules.get(framework.web)
    for context in contexts:
        if web and isinstance(context, web.WSGIApplication):
            try:
                server = framework["lib.hub"].WSGIServer((options.wsapi_host, options.wsapi_port), context)
            except OSError as error:
                raise StartError(f"cannot serve REST on {options.wsapi_host}:{options.wsapi_port}: "
                                 f"{error.strerror}; choose another --wsapi-port") from error
            framework["lib.hub"].spawn(server.serve_forever)
