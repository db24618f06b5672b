"""The process is the caller's. What a library of ours changes in it is put back here."""

import contextlib
import ctypes
import locale
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator

_WARNINGS = threading.RLock()


@contextlib.contextmanager
def ignoring_warnings(beginning: str = "") -> Iterator[None]:
    """Ignore the warnings that begin so. Threads take turns, as two that overlap would leave a filter behind."""
    with _WARNINGS, warnings.catch_warnings():
        warnings.filterwarnings("ignore", beginning)
        yield


@contextlib.contextmanager
def signals_kept() -> Iterator[None]:
    """Put back what each signal does. C sets handlers that Python's ``signal`` neither sees nor can restore."""
    if sys.platform == "win32":
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    # The struct differs from system to system. It is only handed back, so any buffer that is large enough will do.
    actions = {number: ctypes.create_string_buffer(512) for number in signal.valid_signals()}
    known = [number for number, action in actions.items() if sigaction(number, None, action) == 0]
    try:
        yield
    finally:
        for number in known:
            sigaction(number, actions[number], None)


@contextlib.contextmanager
def variables_kept(*names: str) -> Iterator[None]:
    """Put back these variables as child processes get them. C sets them without ``os.environ`` knowing."""
    before = {name: _variable(name) for name in names}
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.unsetenv(name)
            else:
                os.putenv(name, value)


def _variable(name: str) -> str | None:
    if sys.platform == "win32":
        return os.environ.get(name)
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_char_p
    return None if (value := getenv(name.encode())) is None else os.fsdecode(value)


@contextlib.contextmanager
def locale_kept() -> Iterator[None]:
    """Put back the locale."""
    before = locale.setlocale(locale.LC_ALL)
    try:
        yield
    finally:
        locale.setlocale(locale.LC_ALL, before)


@contextlib.contextmanager
def stack_limit_kept() -> Iterator[None]:
    """Put back the limit on the stack, which child processes inherit."""
    if sys.platform == "win32":
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_STACK)
    try:
        yield
    finally:
        if resource.getrlimit(resource.RLIMIT_STACK) != before:
            resource.setrlimit(resource.RLIMIT_STACK, before)
