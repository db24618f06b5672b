"""The scale of a page, from what is written on it."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import shapely

from coldbridge._base.arrays import Floats

_USUAL = (0.2, 0.5, 1, 2, 2.5, 4, 5, 8, 10, 12, 15, 16, 20, 24, 25, 50, 100, 200)
_RATIO = re.compile(r"(?<![\d:.,/])([125]) ?: ?(\d{1,3}(?:[.,]5)?)(?![\d:])")
_INCHES = re.compile(r"""(?:(\d)[ -])?(\d+(?:/[1-9]\d?)?) ?["”″] ?= ?1['’′]""")
_SLOPE = re.compile(r"fall|slope|pitch|gef[äa]ll|neigung|spadek|afschot|helling|pente|mortar|mix", re.IGNORECASE)
Texts = Sequence[tuple[str, Floats]]


def stated_scales(texts: Texts) -> list[float]:
    """The scales that texts name, as "1:10" or as inches to the foot, the most frequent first."""
    found: Counter[float] = Counter()
    for text in (text for text, _ in texts if not _SLOPE.search(text)):
        found.update(float(real.replace(",", ".")) / int(paper) for paper, real in _RATIO.findall(text))
        inches = (int(whole or 0) + Fraction(part) for whole, part in _INCHES.findall(text))
        found.update(float(12 / length) for length in inches if length)
    return [scale for scale, _ in found.most_common() if scale in _USUAL]


def measured_scale(texts: Texts, lines: Sequence[shapely.LineString]) -> float | None:
    """The scale on which most dimensions agree, if they are in mm: each a number at the middle of a straight line."""
    straight = [line for line in lines if len(line.coords) == 2 and line.length > 0.005]
    if not straight:
        return None
    middles, ratios = shapely.STRtree(shapely.centroid(straight)), []
    for text, box in texts:
        if re.fullmatch(r"[1-9]\d{1,3}", text):
            size = np.ptp(box, axis=0)
            for index in middles.query(shapely.Point(box.mean(axis=0)), "dwithin", 2 * size.min()):
                if np.ptp(straight[index].coords, axis=0)[size.argmin()] < 1e-5:
                    ratios.append(int(text) / 1000 / straight[index].length)
    agreeing = np.abs(np.divide.outer(ratios, ratios) - 1) < 0.02
    if len(ratios) < 3 or agreeing.sum(axis=1).max() < max(3, 0.6 * len(ratios)):
        return None
    scale = float(np.median(np.array(ratios)[agreeing[agreeing.sum(axis=1).argmax()]]))
    return next((float(usual) for usual in _USUAL if abs(scale / usual - 1) < 0.005), float(f"{scale:.4g}"))


def agree(scale: float, measured: float) -> bool:
    """Whether dimensions in mm or in cm fit a scale. A dimension line may reach a little past its ticks."""
    return any(0.88 < measured * factor / scale < 1.04 for factor in (1, 10))
