"""An application's event queue, which knows what caused each event and when its handlers are done."""

import logging
from typing import Any, Callable, Optional, Tuple

from eventlet.queue import LightQueue

from . import attribution
from .attribution import Context

LOG = logging.getLogger("netengine")

# The engine bounds the packets in flight, so only an application that is stuck comes near this.
_CAPACITY = 200_000
_CAPACITY_BYTES = 64 << 20


class _WatchedHandler:
    """The framework logs what a handler raises and goes on, so the event's cause must hear of it first."""

    def __init__(self, handler: Callable[[Any], Any]) -> None:
        self._handler = handler

    def __call__(self, event: Any) -> Any:
        try:
            return self._handler(event)
        except BaseException as failure:
            cause = attribution.current().cause
            if cause:
                cause.fail(failure)
            raise

    def __getattr__(self, name: str) -> Any:
        return getattr(self._handler, name)


class Mailbox:
    """Takes the place of the framework's queue, whose bound would let one application hold up all."""

    def __init__(self, app: Any, module: Optional[str], request_type: type) -> None:
        """`module` is None for a shared service."""
        self.module = module
        self._name = app.name
        self._request_type = request_type
        self._queue = LightQueue()
        self._handling: Optional[Context] = None
        self._bytes = 0
        self._overflowed = False
        app.events = app._events_sem = self
        app._send_event = self.post
        get_handlers = app.get_handlers
        app.get_handlers = lambda *args, **kwargs: [_WatchedHandler(it) for it in get_handlers(*args, **kwargs)]

    def post(self, event: Any, state: Any) -> None:
        owner, _, cause = attribution.current()
        if self.module and cause and cause.module != self.module:
            if cause.recording is not None:
                cause.recording.append((self.module, event, state))
                return
            # A library passes on another module's packet. This one is asked on its own, if at all.
            if not owner and cause.packet_in is not None and getattr(event, "msg", None) is cause.packet_in:
                return
            cause = None
        message = getattr(getattr(event, "msg", None), "buf", None)
        size = len(message) if isinstance(message, (bytes, bytearray)) else 0
        if self._queue.qsize() >= _CAPACITY or self._bytes + size > _CAPACITY_BYTES:
            self._overflow(cause)
            return
        if isinstance(event, self._request_type):
            client = attribution.sender()[0]
        else:
            client = cause.module if cause and cause.packet_in is not None else None
        if cause:
            cause.hold()
        self._bytes += size
        self._queue.put((event, state, Context(self.module, client, cause), size))

    def _overflow(self, cause: Optional[attribution.Cause]) -> None:
        if not self._overflowed:
            LOG.error("%s has %d events waiting, and loses further ones", self._name, self._queue.qsize())
        self._overflowed = True
        if cause:
            # It must never be fenced: that would say that the application let the packet pass.
            cause.hold()

    def get(self) -> Tuple[Any, Any]:
        """The event loop comes back for more when its handlers have returned or raised."""
        finished, self._handling = self._handling, None
        attribution.enter(Context(self.module))
        if finished and finished.cause:
            finished.cause.release()
        event, state, context, size = self._queue.get()
        self._bytes -= size
        self._handling = context
        attribution.enter(context)
        return event, state

    def empty(self) -> bool:
        return bool(self._queue.empty())

    def qsize(self) -> int:
        return int(self._queue.qsize())

    def release(self) -> None:
        """Stands in for the semaphore that bounded the framework's queue."""
