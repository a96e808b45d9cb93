"""Finds Ryu or os-ken, and lets applications written for Ryu import os-ken."""

import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import os
import sys
from pathlib import Path
from types import ModuleType
from typing import Any, Optional, Sequence


class StartError(Exception):
    """The backend cannot start. The message says why, and what to do."""


class Framework:
    """The package that the applications run on."""

    def __init__(self, package: str) -> None:
        self.package = package

    def __getitem__(self, module: str) -> Any:
        return importlib.import_module(f"{self.package}.{module}")

    @property
    def web(self) -> str:
        """The name of the module that serves REST applications."""
        return f"{self.package}.app.wsgi"


def load(app_files: Sequence[Path]) -> Framework:
    """Takes Ryu itself if it is installed, unless an application asks for os-ken."""
    has_ryu, has_os_ken, has_zmq = (importlib.util.find_spec(name) for name in ("ryu", "os_ken", "zmq"))
    if not (has_ryu or has_os_ken) or not has_zmq:
        raise StartError(
            f"{sys.executable} lacks {'os-ken' if has_zmq else 'pyzmq'}. On Debian, run "
            "'apt install python3-os-ken python3-zmq'; elsewhere, 'pip install os-ken pyzmq'")
    wants_os_ken = any(b"os_ken" in file.read_bytes() for file in app_files)
    framework = Framework("os_ken" if has_os_ken and (wants_os_ken or not has_ryu) else "ryu")
    # Later versions of os-ken default to native threads, which attribution cannot follow.
    os.environ["OSKEN_HUB_TYPE"] = "eventlet"
    framework["lib.hub"].patch(thread=True)
    for version in ("v1_0", "v1_3", "v1_4"):
        _keep_frames_intact(framework[f"ofproto.ofproto_{version}_parser"].OFPPacketOut)
    if framework.package == "os_ken":
        _pose_as_ryu(framework)
    # Ryu's samples import each other from its app package.
    framework["app"].__path__.extend(str(file.resolve().parent) for file in app_files)
    return framework


def _keep_frames_intact(packet_out: Any) -> None:
    """Only its actions make room for a PACKET_OUT's fixed fields. With none, these overwrite the frame."""
    serialize_body = packet_out._serialize_body

    def serialize_with_room(message: Any) -> None:
        message.buf += bytes(max(0, message.datapath.ofproto.OFP_PACKET_OUT_SIZE - len(message.buf)))
        serialize_body(message)

    packet_out._serialize_body = serialize_with_room


def _pose_as_ryu(os_ken: Framework) -> None:
    sys.meta_path.insert(0, _Aliases(os_ken))
    os_ken["base.app_manager"].RyuApp = os_ken["base.app_manager"].OSKenApp
    os_ken["exception"].RyuException = os_ken["exception"].OSKenException


class _Aliases(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Makes each module of `ryu` the very same object as its twin in os-ken."""

    def __init__(self, os_ken: Framework) -> None:
        self._web = os_ken.web

    def _target(self, name: str) -> Optional[str]:
        if name == self._web:
            return f"{__package__}.wsgi"
        return "os_ken" + name[len("ryu"):] if name.split(".")[0] == "ryu" else None

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Optional[importlib.machinery.ModuleSpec]:
        twin = self._target(name)
        if twin is None or (twin not in sys.modules and importlib.util.find_spec(twin) is None):
            return None
        return importlib.machinery.ModuleSpec(name, self)

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(str(self._target(module.__name__)))
