"""Loads the applications and the services that they need, and hands events to them."""

import functools
import sys
import traceback
from pathlib import Path
from typing import Any, Callable, Dict, List, Optional, Sequence, Set

from . import attribution
from .attribution import Cause, Context
from .framework import Framework, StartError
from .mailbox import Mailbox

# OpenFlow 1.0, 1.3 and 1.4.
_ENGINE_VERSIONS = {1, 4, 5}
_CLOSING_SECONDS = 0.8
_SERVICE_PACKAGES = ("controller.", "topology.", "app.ofctl.")


class Applications:
    def __init__(self, framework: Framework, arguments: Sequence[str]) -> None:
        """Each argument is a file or a dotted name, after an optional `NAME=`."""
        self._framework = framework
        self.manager = framework["base.app_manager"].AppManager.get_instance()
        self._names: Dict[Any, str] = {}
        self._mailboxes: Dict[str, Mailbox] = {}
        self._by_module: Dict[Optional[str], Mailbox] = {}
        self._load(arguments)
        self.modules = list(self._names.values())
        self.versions = self._common_versions()

    def _load(self, arguments: Sequence[str]) -> None:
        named = [argument.rpartition("=") for joined in arguments for argument in joined.split(",")]
        # Each call would run the file again.
        self.manager.load_app = functools.lru_cache(maxsize=None)(self.manager.load_app)
        for _, _, source in named:
            self._import(source)
        self.manager.load_apps([source for _, _, source in named] + [self._package("controller.ofp_handler")])
        services = tuple(self._package(name) for name in _SERVICE_PACKAGES)
        for name, _, source in named:
            app = self.manager.applications_cls.get(source)
            if app and not app.__module__.startswith(services):
                if (name or app.__name__) in self._names.values() or app in self._names:
                    raise StartError(f"{app.__name__} is given twice; run the second in a process of its own")
                self._names[app] = name or app.__name__
        self._drop_twins()
        if not self._names:
            raise StartError("name at least one application, such as 'netengine ryu switch.py'")

    def _drop_twins(self) -> None:
        """A service can be named under `ryu` and be required under `os_ken`, and must still start once."""
        seen = set(self.manager.contexts_cls.values())
        for source, app in list(self.manager.applications_cls.items()):
            if app in seen:
                del self.manager.applications_cls[source]
            seen.add(app)

    def _users(self, service: type) -> Set[str]:
        """The modules that a library belongs to. There are none for one of the framework's shared services."""
        shared = service.__module__.startswith(tuple(self._package(name) for name in _SERVICE_PACKAGES))
        return set() if shared else {name for app, name in self._names.items() if service in app._CONTEXTS.values()}

    def _package(self, name: str) -> str:
        return f"{self._framework.package}.{name}"

    def _import(self, source: str) -> None:
        if source.endswith(".py") and not Path(source).is_file():
            raise StartError(f"{source}: no such file")
        try:
            app = self.manager.load_app(source)
        except Exception as error:
            lines = [f":{at.lineno}" for at in traceback.extract_tb(error.__traceback__) if _is_in(at.filename, source)]
            raise StartError(f"{source}{''.join(lines[-1:])}: {type(error).__name__}: {error}") from error
        if app is None:
            raise StartError(f"{source} defines no subclass of RyuApp or OSKenApp")

    def _common_versions(self) -> List[int]:
        versions = set(_ENGINE_VERSIONS)
        for app, name in self._names.items():
            own = set(getattr(app, "OFP_VERSIONS", None) or _ENGINE_VERSIONS) & _ENGINE_VERSIONS
            if not own:
                raise StartError(f"{name} speaks none of OpenFlow 1.0, 1.3 and 1.4")
            versions &= own
            if not versions:
                raise StartError(f"{name} shares no OpenFlow version with the others; run it in a process of its own")
        return sorted(versions)

    def start(self) -> None:
        """Starts everything but the framework's own listener for switches."""
        handler = self._framework["controller.ofp_handler"].OFPHandler
        handler.start = handler.__mro__[1].start
        web: Any = sys.modules.get(self._framework.web)
        if web:
            web.WSGIApplication.register = attribution.claiming(web.WSGIApplication.register)
        instantiate = self.manager._instantiate
        self.manager._instantiate = lambda name, app, *a, **k: self._adopt(app, lambda: instantiate(name, app, *a, **k))
        self.manager.instantiate_apps(**self.manager.create_contexts())
        self._openflow = self._framework["base.app_manager"].lookup_service_brick("ofp_event")

    def _adopt(self, app_class: type, create: Callable[[], Any]) -> Any:
        module = self._names.get(app_class)
        users = self._users(app_class)
        # A library with a single user is part of that module.
        owner = module or (next(iter(users)) if len(users) == 1 else None)
        with attribution.within(Context(owner)):
            app = create()
        mailbox = Mailbox(app, owner, self._framework["controller.event"].EventRequestBase)
        app.start = attribution.within(Context(owner))(app.start)
        self._mailboxes[app.name] = mailbox
        if module:
            self._by_module[module] = mailbox
            attribution.register(app, module)
        return app

    def close(self) -> None:
        """Lets the applications finish, unless a thread of theirs never does."""
        with self._framework["lib.hub"].Timeout(_CLOSING_SECONDS, False):
            self.manager.close()

    def deliver(self, event: Any, state: str, cause: Cause, module: Optional[str], services: bool) -> None:
        """Queues an OpenFlow event for one module, for the shared services, or for both."""
        with attribution.within(Context(cause=cause)):
            for name in self._openflow.get_observers(event, state):
                mailbox = self._mailboxes[name]
                if mailbox.module == module if mailbox.module else services:
                    mailbox.post(event, state)

    def post(self, module: str, event: Any, state: Any, cause: Cause) -> None:
        """Queues an event for a module, whether or not it listens for it."""
        with attribution.within(Context(cause=cause)):
            self._by_module[module].post(event, state)


def _is_in(filename: str, source: str) -> bool:
    return Path(filename).resolve() == Path(source).resolve()
