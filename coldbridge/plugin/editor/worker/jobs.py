"""The worker's loop. Jobs come in and parts go out as lines of JSON."""

import json
import os
import queue
import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import Any

from coldbridge._base.errors import ColdbridgeError, message_of
from coldbridge._base.messages import Message
from coldbridge.plugin.editor.language import said
from coldbridge.plugin.editor.worker.bench import Bench, Cancelled
from coldbridge.plugin.editor.worker.outcome import fault_of
from coldbridge.plugin.editor.worker.remembering import remember_drawings


def main() -> None:
    """Do jobs until the server closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes are ours alone: libraries print, and on Windows a pending read of standard input blocks their loading.
    source, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    cancelled = threading.Event()

    def listen() -> None:
        for line in source:
            if (job := json.loads(line))["job"] == "cancel":
                cancelled.set()
            else:
                cancelled.clear()
                jobs.put(job)
        os._exit(0)

    def send(**reply: Any) -> None:
        replies.write(json.dumps(reply, allow_nan=False, separators=(",", ":")) + "\n")
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    remember_drawings()
    bench = Bench(lambda part, value: send(part=part, value=value), cancelled.is_set)
    while job := jobs.get():
        try:
            send(answer=bench.do(job))
        except Cancelled:
            send(answer=None)
        except Exception as error:
            fault: Exception = error
            if not isinstance(error, ColdbridgeError):
                traceback.print_exc(file=sys.stderr)
                fault = ColdbridgeError(Message("editor.failed", file=Path(job["path"]).name, reason=repr(error)))
            if job["job"] == "solve":
                send(part="outcome", value={"fault": fault_of(fault, bench.scale, job["language"])})
            send(error=said(message_of(fault), job["language"]))
