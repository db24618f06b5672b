"""The exceptions of the package."""

from collections.abc import Mapping
from typing import Any

from coldbridge._base.characters import printable
from coldbridge._base.messages import GIVEN, Message, Place


class ColdbridgeError(Exception):
    """Base of every error that the package raises on purpose. Its text names the place and the remedy."""

    def __str__(self) -> str:
        return printable(super().__str__())

    @property
    def code(self) -> str:
        """What is wrong. A code keeps its meaning from release to release, though its text may be reworded."""
        return getattr(message_of(self), "code", GIVEN)

    @property
    def fields(self) -> Mapping[str, Any]:
        """The values in its text."""
        return getattr(message_of(self), "fields", {})

    @property
    def at(self) -> Place | None:
        """The point that it concerns, in metres, or the ``file``, ``key`` and ``line``."""
        return getattr(message_of(self), "at", None)


class InputError(ColdbridgeError, ValueError):
    """The input is wrong, ambiguous or past a limit."""


def message_of(error: BaseException) -> str:
    """What an error says: a `Message` if it is one of ours."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else str(error)
