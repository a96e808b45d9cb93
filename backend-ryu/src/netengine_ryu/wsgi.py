"""The part of `ryu.app.wsgi` that REST applications use. os-ken has no such module."""

from typing import Any, Callable, Dict, Iterable, Optional, Sequence

import routes
import webob
import webob.exc

Request = webob.Request


class Response(webob.Response):
    def __init__(self, charset: str = "UTF-8", *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, charset=charset, **kwargs)


def route(name: str, path: str, methods: Optional[Sequence[str]] = None,
          requirements: Optional[Dict[str, str]] = None) -> Callable[[Any], Any]:
    """Marks a controller's method as the handler of a path."""
    def mark(method: Any) -> Any:
        conditions = {"method": methods} if methods else {}
        method.route = (name, path, {"conditions": conditions, "requirements": requirements or {}})
        return method
    return mark


class ControllerBase:
    """One is made for each request."""

    def __init__(self, req: Any, link: Any, data: Any, **config: Any) -> None:
        self.req = req
        self.link = link
        self.data = data
        self.parent: Optional[WSGIApplication] = None
        vars(self).update(config)


class WSGIApplication:
    """The context through which applications add their controllers."""

    def __init__(self, **config: Any) -> None:
        self.config = config
        self.mapper = routes.Mapper()
        # Applications use this name, as Ryu spells it.
        self.registory: Dict[str, Any] = {}

    def register(self, controller: type, data: Any = None) -> None:
        for action in dir(controller):
            if hasattr(getattr(controller, action), "route"):
                name, path, options = getattr(controller, action).route
                self.mapper.connect(name, path, controller=controller, action=action, **options)
        if data:
            self.registory[controller.__name__] = data

    def __call__(self, environ: Dict[str, Any], start_response: Any) -> Iterable[bytes]:
        try:
            response = self._respond(Request(environ))
        except webob.exc.HTTPException as refusal:
            response = refusal
        return (Response(body=response) if isinstance(response, (str, bytes)) else response or Response())(
            environ, start_response)

    def _respond(self, request: Any) -> Any:
        found = self.mapper.match(environ=request.environ)
        if not found:
            raise webob.exc.HTTPNotFound()
        request.urlvars = dict(found)
        kind = found.pop("controller")
        link = routes.URLGenerator(self.mapper, request.environ)
        controller = kind(request, link, self.registory.get(kind.__name__), **self.config)
        controller.parent = self
        return getattr(controller, found.pop("action", "index"))(request, **found)
