"""Whose command this is, and which event it answers.

All applications share each datapath object, so the sender is known only from the running thread.
"""

import contextlib
import functools
import sys
from types import FrameType
from typing import Any, Callable, Dict, Iterator, List, NamedTuple, Optional, Tuple

import eventlet
import greenlet


class Cause:
    """An event from the engine, for as long as some handler has it or an event derived from it."""

    def __init__(self, then: Callable[[], None], module: Optional[str] = None, nxid: int = 0) -> None:
        self.module = module
        self.nxid = nxid
        self.packet_in: Any = None
        # If this is a list, what services send to modules is collected here, to be delivered later.
        self.recording: Optional[List[Tuple[str, Any, Any]]] = None
        # What the first handler to fail has raised.
        self.failure: Optional[BaseException] = None
        self._then = then
        self._holders = 1

    def hold(self) -> None:
        self._holders += 1

    def fail(self, failure: BaseException) -> None:
        if self.failure is None:
            self.failure = failure

    def release(self) -> None:
        self._holders -= 1
        if not self._holders:
            self._then()


class Context(NamedTuple):
    owner: Optional[str] = None
    """The module that the thread belongs to. None for the threads of shared services."""

    client: Optional[str] = None
    """The module that a service is working for."""

    cause: Optional[Cause] = None


_NOBODY = Context()
_modules_by_app: Dict[int, str] = {}
_modules_by_source: Dict[str, str] = {}


def current() -> Context:
    return getattr(greenlet.getcurrent(), "netengine", _NOBODY)


def enter(context: Context) -> None:
    greenlet.getcurrent().netengine = context


@contextlib.contextmanager
def within(context: Context) -> Iterator[None]:
    before = current()
    enter(context)
    try:
        yield
    finally:
        enter(before)


def register(app: Any, module: str) -> None:
    _modules_by_app[id(app)] = module
    _modules_by_source[type(app).__module__] = module


def claiming(register_controller: Callable[..., Any]) -> Callable[..., Any]:
    """Makes a REST controller send for the module that registers it, also from a file of its own."""
    def register_for_owner(server: Any, controller: type, *args: Any, **kwargs: Any) -> Any:
        owner = current().owner
        if owner:
            _modules_by_source.setdefault(controller.__module__, owner)
        return register_controller(server, controller, *args, **kwargs)

    return register_for_owner


def sender() -> Tuple[Optional[str], int]:
    """The module that is sending, or None for the controller, and the nxid that it is answering."""
    owner, client, cause = current()
    module = owner or client or _module_on_stack()
    return module, cause.nxid if cause and cause.module == module else 0


def _module_on_stack() -> Optional[str]:
    """A service's thread may be running an application's code, as the web server's does."""
    frame: Optional[FrameType] = sys._getframe()
    while frame:
        module = _modules_by_app.get(id(frame.f_locals.get("self")))
        module = module or _modules_by_source.get(frame.f_globals.get("__name__", ""))
        if module:
            return module
        frame = frame.f_back
    return None


def follow_threads() -> None:
    """Makes every new thread and timer belong to the module that starts it."""
    for name, position in (("spawn", 0), ("spawn_n", 0), ("spawn_after", 1)):
        spawn = _inheriting(getattr(eventlet.greenthread, name), position)
        setattr(eventlet.greenthread, name, spawn)
        setattr(eventlet, name, spawn)


def _inheriting(spawn: Callable[..., Any], position: int) -> Callable[..., Any]:
    def run(context: Context, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        enter(context)
        return function(*args, **kwargs)

    @functools.wraps(spawn)
    def spawn_for_owner(*args: Any, **kwargs: Any) -> Any:
        owner = current().owner
        if owner and len(args) > position:
            args = (*args[:position], run, Context(owner), *args[position:])
        return spawn(*args, **kwargs)

    return spawn_for_owner
