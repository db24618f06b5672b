"""The web server, on this machine's loopback address only."""

import asyncio
import contextlib
import os
import secrets
import signal
import socket
from collections.abc import Callable
from pathlib import Path
from types import FrameType

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.plugin.editor.guard import Guard
from coldbridge.plugin.editor.session import Session, stamp_of

_PAGE = Path(__file__).with_name("page")
# Windows takes these from its registry, where a script is often plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


class Editor(uvicorn.Server):
    """A session behind an address. ``warn`` is told when Ctrl-C would lose work; a second Ctrl-C ends it anyway."""

    def __init__(self, file: Path | None, port: int = 0, warn: Callable[[str], object] = str) -> None:
        self.session, self._warn = Session(file), warn
        self._warned: str | None = None
        try:
            self._socket = socket.create_server(("127.0.0.1", port))
        except OSError as error:
            raise InputError(Message("editor.no_port", port=port, reason=os.strerror(error.errno or 0))) from error
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://127.0.0.1:{port}/{token}/"
        self._files = {file.relative_to(_PAGE).as_posix(): file for file in _PAGE.rglob("*") if file.suffix in _TYPES}
        routes = [
            Route("/state", self._state),
            Route("/action", self._action, methods=["POST"]),
            Route("/report/{name}", self._report),
            Route("/{name:path}", self._file),
        ]
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)
        super().__init__(
            uvicorn.Config(app, log_config=None, lifespan="off", ws="none", proxy_headers=False, access_log=False)
        )

    def serve_forever(self) -> None:
        """Answer until interrupted, or until ``should_exit`` is set."""
        asyncio.run(self._both())

    async def _both(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            self._working = tasks.create_task(self.session.run())
            await self.serve([self._socket])

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """End the worker first, and let no waiting page hold up the end."""
        self._working.cancel()
        await asyncio.wait([self._working])
        self.session.board.wake()
        await asyncio.sleep(0.05)
        self.force_exit = True
        await super().shutdown(sockets)
        for request in (left := list(self.server_state.tasks)):
            request.cancel()
        await asyncio.gather(*left, return_exceptions=True)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Warn once of each unsaved text. A further signal must not break into the shutdown."""
        if self.should_exit:
            return
        draft = self.session.draft
        if sig == signal.SIGINT and draft.unsaved and self._warned != draft.text:
            self._warned = draft.text
            self._warn(Message("editor.unsaved", file=draft.path.name))
        else:
            super().handle_exit(sig, frame)

    async def _state(self, request: Request) -> Response:
        board, after = self.session.board, _serial(request)
        if board.serial <= after and not self.should_exit:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(board.change(), 25)
        return JSONResponse(board.since(after))

    async def _action(self, request: Request) -> Response:
        status = 200
        try:
            reply = {"answer": await self.session.act(await request.json())}
        except (ClientDisconnect, asyncio.CancelledError):  # The page has gone, or the server is ending.
            return Response(status_code=503)
        except InputError as error:
            reply, status = self.session.refusal(error), 409
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
            reply, status = self.session.refusal(InputError(Message("editor.bad_action", reason=repr(error)))), 400
        return JSONResponse({**reply, **self.session.board.since(_serial(request))}, status)

    async def _report(self, request: Request) -> Response:
        for file, stamp in self.session.reports.items():
            if file.name == request.path_params["name"] and stamp == stamp_of(file):
                return FileResponse(file, headers={"Content-Security-Policy": _REPORT_POLICY})
        return Response(status_code=404)

    async def _file(self, request: Request) -> Response:
        file = self._files.get(request.path_params["name"] or "index.html")
        return Response(file.read_bytes(), media_type=_TYPES[file.suffix]) if file else Response(status_code=404)


def _serial(request: Request) -> int:
    text = request.query_params.get("after", "")
    return int(text) if text.isdecimal() and len(text) < 12 else 0
