"""The temperature scale of a picture."""

import math

import numpy as np

from coldbridge._base.arrays import Floats


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that reaches a size."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def bands(values: Floats) -> Floats:
    """Round temperatures, evenly spaced, from below the values to above them: at most 22 bands."""
    # A hair beyond a round temperature is worth no band of its own.
    low, high = float(values.min()), float(values.max())
    step = round_step(max(high - low, 0.02) / 20.5)
    first = math.floor(low / step + 0.02)
    return np.round(np.arange(first, max(math.ceil(high / step - 0.02), first + 1) + 1) * step, 9) + 0.0


def colours(count: int) -> np.ndarray:
    """(count, 4) bytes from a perceptually even map, less its darkest end, on which no outline would show."""
    import matplotlib

    return np.asarray(matplotlib.colormaps["plasma"](np.linspace(0.08, 0.97, count), bytes=True))
