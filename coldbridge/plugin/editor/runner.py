"""The server's side of the worker: one job at a time, the newest solve first, and a new process after a crash."""

import asyncio
import contextlib
import json
import subprocess
from collections import deque
from collections.abc import Callable
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.processes import python_command

Job = dict[str, Any]
_PATIENCE = {"reading": 60.0, "solving": 4.0}
"""Seconds for which a cancelled job may go on. A new process must load everything again, so it is the last resort."""


class Runner:
    """Runs jobs in the worker. ``on_part`` gets each job's parts as they come, and ``on_crash`` a solve that died."""

    def __init__(self, on_part: Callable[[Job, str, Any], None], on_crash: Callable[[Job], None]) -> None:
        self._on_part, self._on_crash = on_part, on_crash
        self.process: asyncio.subprocess.Process | None = None
        self._errands: deque[tuple[Job, asyncio.Future[Any]]] = deque()
        self._next: Job | None = None
        self._waiting = asyncio.Event()
        self._stage: str | None = None
        self._deadline: asyncio.TimerHandle | None = None

    def solve(self, job: Job) -> None:
        """Solve this in place of whatever is being solved or waits to be."""
        self._next = job
        self._waiting.set()
        if self._stage and not self._deadline:
            self._send({"job": "cancel"})
            self._deadline = asyncio.get_running_loop().call_later(_PATIENCE[self._stage], self._kill)

    async def ask(self, job: Job) -> Any:
        """The answer to a job that nothing cancels."""
        answer = asyncio.get_running_loop().create_future()
        self._errands.append((job, answer))
        self._waiting.set()
        return await answer

    async def run(self) -> None:
        """Work until cancelled."""
        try:
            while True:
                await self._start()
                await self._waiting.wait()
                if job := self._next:
                    self._next, self._stage = None, "reading"
                    if await self._do(job) is None and not self._next:
                        self._on_crash(job)
                elif self._errands:
                    job, answer = self._errands.popleft()
                    _settle(answer, await self._do(job))
                else:
                    self._waiting.clear()
        finally:
            await self._end()

    async def _start(self) -> None:
        if self.process is None or self.process.returncode is not None:
            command = python_command("from coldbridge.plugin.editor.worker.jobs import main; main()")
            self.process = await asyncio.create_subprocess_exec(
                *command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, limit=2**30, start_new_session=True
            )

    async def _do(self, job: Job) -> Job | None:
        """The last line of a job, or None if the process ended before it."""
        await self._start()
        assert self.process and self.process.stdout
        self._send(job)
        try:
            while (line := await self.process.stdout.readline()).endswith(b"\n"):
                reply: Job = json.loads(line)
                if "part" not in reply:
                    return reply
                if reply["part"] == "scene":
                    self._stage = "solving"
                self._on_part(job, reply["part"], reply["value"])
            await self._end()
            return None
        finally:
            if self._deadline:
                self._deadline.cancel()
            self._stage = self._deadline = None

    def _send(self, job: Job) -> None:
        if self.process and self.process.stdin:
            self.process.stdin.write(json.dumps(job).encode() + b"\n")

    def _kill(self) -> None:
        if self.process:
            with contextlib.suppress(ProcessLookupError):
                self.process.kill()

    async def _end(self) -> None:
        self._kill()
        if self.process:
            await self.process.wait()


def _settle(answer: asyncio.Future[Any], reply: Job | None) -> None:
    if answer.cancelled():
        return
    if reply is None or "error" in reply:
        answer.set_exception(InputError(reply["error"] if reply else Message("editor.crashed")))
    else:
        answer.set_result(reply["answer"])
