"""Closed-form rules, a module for each standard: numbers in, numbers out, in SI units and °C."""

from coldbridge.standards import (
    en673,
    iso6946,
    iso10077,
    iso10211,
    iso10456,
    iso13370,
    iso13788,
    iso13789,
    requirements,
)

__all__ = ["en673", "iso6946", "iso10077", "iso10211", "iso10456", "iso13370", "iso13788", "iso13789", "requirements"]
