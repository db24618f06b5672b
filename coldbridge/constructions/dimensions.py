"""The three systems of dimensions in which a building is measured (ISO 13789)."""

from typing import Literal

from coldbridge._base.messages import Message
from coldbridge._base.validation import one_of

System = Literal["internal", "overall_internal", "external"]
SYSTEMS: tuple[System, ...] = ("internal", "overall_internal", "external")


def as_system(word: object) -> System:
    """The dimension system that a word names."""
    return one_of(word, SYSTEMS, Message("quantity.dimension_system"))
