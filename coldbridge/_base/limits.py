"""Limits on size, well above real use. The environment variable ``COLDBRIDGE_MAX_<NAME>`` changes each."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.messages import Message

DEFAULTS = {
    "detail_bytes": 20_000_000,
    "table_bytes": 50_000_000,
    "cad_bytes": 300_000_000,
    "regions": 20_000,
    "vertices": 500_000,
    "environments": 50,
    "block_depth": 32,
    "cad_entities": 1_000_000,
    "cad_seconds": 300,
    "unknowns": 1_500_000,
    "variants": 100_000,
}


def variable(name: str) -> str:
    """The environment variable that sets this limit."""
    return f"COLDBRIDGE_MAX_{name.upper()}"


def limit(name: str) -> int:
    """The limit in force."""
    text = os.environ.get(variable(name), "").strip()
    if not text:
        return DEFAULTS[name]
    if not (text.isdecimal() and int(text) > 0):
        raise InputError(Message("file.bad_limit", variable=variable(name), text=text))
    return int(text)


def enforce(name: str, count: float, subject: str) -> None:
    """Refuse ``count`` if it is past the limit. ``subject`` names it, as in "The number of regions"."""
    if count > limit(name):
        raise InputError(
            Message("file.over_limit", subject=subject, count=count, limit=limit(name), variable=variable(name))
        )


@contextmanager
def within_memory() -> Iterator[None]:
    """Turn a lack of memory into an error of ours. A machine may have less than the limits allow for."""
    try:
        yield
    except MemoryError as error:
        raise ColdbridgeError(
            Message("file.no_memory", variable=variable("unknowns"), limit=limit("unknowns"))
        ) from error
