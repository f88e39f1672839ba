"""The page's server: on loopback, for one review, and for whoever has its token."""

from __future__ import annotations

import asyncio
import json
import mimetypes
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tornado import httpserver, netutil, web

from scheme_review.locations import TEMPLATES
from scheme_review.report.cover import cover_of
from scheme_review.review.problems import InputError, Problem
from scheme_review.selecting.actions import read_action
from scheme_review.selecting.building import FILES, Builder
from scheme_review.selecting.draft import Draft
from scheme_review.selecting.effects import price
from scheme_review.selecting.screens import screen_of
from scheme_review.selecting.screens.frame import frame
from scheme_review.selecting.typed import refusal

LOOPBACK = "127.0.0.1"
STATIC = Path(__file__).with_name("static")
LARGEST_REQUEST = 1_000_000
PAUSE = 0.002  # Seconds between candidates, in which a click is answered first.
POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
# Windows takes these from its registry, where they are often wrong.
TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".otf": "font/otf"}


@dataclass
class Site:
    """Everything is served under the token. A cookie would also be sent to other local ports."""

    draft: Draft
    builder: Builder
    token: str = field(default_factory=lambda: secrets.token_hex(24))
    port: int = 0

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/?token={self.token}"

    def listen(self, port: int) -> httpserver.HTTPServer:
        """Call it with an event loop running. Port 0 takes any that is free."""
        try:
            sockets = netutil.bind_sockets(port, LOOPBACK)
        except OSError as error:
            message = f"Port {port} cannot be used ({error.strerror}). Choose another."
            raise InputError(Problem("--port", "", message)) from None
        self.port = sockets[0].getsockname()[1]
        application = web.Application(
            [("/", Entrance), ("/[^/]+/(state|act|price|status)", Calls), ("/[^/]+/(.*)", Files)],
            default_handler_class=Guarded,
            log_function=lambda handler: None,
            site=self,
        )
        server = httpserver.HTTPServer(application, max_body_size=LARGEST_REQUEST)
        server.add_sockets(sockets)
        return server


class Guarded(web.RequestHandler):
    @property
    def site(self) -> Site:
        return self.settings["site"]

    def set_default_headers(self) -> None:
        self.clear_header("Server")
        self.set_header("Content-Security-Policy", POLICY)
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Referrer-Policy", "same-origin")
        self.set_header("Cache-Control", "no-store")

    def prepare(self) -> None:
        request, site = self.request, self.site
        host = request.headers.get("Host", "")
        token = request.path.split("/")[1] or self.get_query_argument("token", "")
        if (
            host not in (f"{LOOPBACK}:{site.port}", f"localhost:{site.port}")
            or request.headers.get("Origin", f"http://{host}") != f"http://{host}"
            or not secrets.compare_digest(token.encode(), site.token.encode())
        ):
            self.set_status(403)
            self.set_header("Content-Type", "text/plain")
            self.finish("Open the address that select printed, with its token.")

    def log_exception(self, kind: Any, error: Any, traceback: Any) -> None:
        """The usual line would show the token."""
        if not isinstance(error, web.HTTPError):
            web.app_log.error("The page's request failed.", exc_info=(kind, error, traceback))


class Entrance(Guarded):
    def get(self) -> None:
        self.redirect(f"/{self.site.token}/")


class Files(Guarded):
    """Only the page's own files, and the pack's that a reader opens."""

    def get(self, name: str) -> None:
        if name == "brand.css":
            self.set_header("Content-Type", "text/css")
            with suppress(InputError):  # A build will say what is wrong with a logo.
                colours = cover_of(self.site.draft.saved, self.site.draft.folder, "", False).colours
                self.write(f":root {{{''.join(f'--{n}: {c};' for n, c in colours.items())}}}")
            return
        known = {path.name: path for path in (*STATIC.iterdir(), *TEMPLATES.glob("fonts/*.otf"))}
        known |= {file: self.site.builder.out / file for file in FILES}
        if not (path := known.get(name or "index.html")) or not path.is_file():
            raise web.HTTPError(404)
        if name in FILES:  # It has styles and scripts of its own, and may not call this server.
            policy = "sandbox allow-scripts allow-modals" if path.suffix == ".html" else ""
            self.set_header("Content-Security-Policy", policy)
        kind = TYPES.get(path.suffix) or mimetypes.guess_type(name)[0] or "application/octet-stream"
        self.set_header("Content-Type", kind)
        self.finish(path.read_bytes())


class Calls(Guarded):
    async def post(self, call: str) -> None:
        if self.request.headers.get("Content-Type") != "application/json":
            raise web.HTTPError(415)
        try:
            given = dict(json.loads(self.request.body))
        except (ValueError, TypeError, RecursionError):
            raise web.HTTPError(400) from None
        try:
            answer = await self._priced(given) if call == "price" else self._answer(call, given)
        except InputError as error:
            self.set_status(422)
            answer = {"problems": [str(p) if p.file else p.message for p in error.problems]}
        self.finish(answer)

    def _answer(self, call: str, given: dict[str, Any]) -> dict[str, Any]:
        draft, builder = self.site.draft, self.site.builder
        if call == "act":
            self._act(given)
        else:
            draft.look_at_disk()
        if call == "status":
            return {"version": draft.version, "build": builder.status}
        screen = screen_of(
            draft.review, draft.saved, str(given.get("screen")), str(given.get("rows"))
        )
        return frame(draft) | {"screen": screen, "build": builder.status}

    def _act(self, given: dict[str, Any]) -> None:
        draft, numbers = self.site.draft, given.get("numbers")
        numbers = numbers if isinstance(numbers, list) else []
        acts: dict[str, Callable[[], None]] = {
            "add": lambda: draft.add(read_action(given.get("action"))),
            "remove": lambda: draft.remove(numbers),
            "reason": lambda: draft.give_reason(numbers, str(given.get("reason", ""))),
            "undo": draft.undo,
            "redo": draft.redo,
            "dismiss": draft.dismiss,
            "save": self._save,
            "build": self._build,
        }
        if not (act := acts.get(str(given.get("act")))):
            raise web.HTTPError(400)
        act()

    def _save(self) -> None:
        if self.site.builder.running:
            raise refusal("A build is reading the review. Wait until it has finished.")
        if self.site.draft.steps:
            self.site.draft.save()
            self.site.builder.status = {}

    def _build(self) -> None:
        self._save()
        self.site.builder.start()

    async def _priced(self, given: dict[str, Any]) -> dict[str, Any]:
        """It stops short if the draft changes meanwhile."""
        draft, effects = self.site.draft, []
        for action in actions if isinstance(actions := given.get("actions"), list) else ():
            if draft.version != given.get("version"):
                break
            effects.append(price(draft.review, read_action(action)))
            await asyncio.sleep(PAUSE)
        return {"effects": effects}
