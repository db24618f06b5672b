"""The total resistance of a stack of layers to ISO 6946: its sections, its two limits, and its ventilated cases."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.layers import (
    AirLayer,
    Layer,
    MixedLayer,
    Path,
    has_metal_part,
    insulates,
    paths,
    resistance_of,
)
from coldbridge.standards import iso6946

_MAX_SECTIONS = 10_000
_MOST_ERROR_WITH_METAL = 0.05
"""With metal the true resistance can lie near either limit, whatever stands beside it. So they must be this close."""


@dataclass(frozen=True)
class Case:
    """The construction as far as one outer surface: its own, or that towards a ventilated air layer.

    Attributes:
        weight: Its share in the total resistance.
        layers: The ways through each layer that counts.
        sections: The ways through all of them, with the surface resistances.
        unbridged: The total resistance through the best insulating part of every layer.
        alone: The mean of the two limits with no surface resistances.
    """

    weight: float
    r_se: float
    layers: tuple[tuple[Path, ...], ...]
    sections: tuple[Path, ...]
    upper: float
    lower: float
    unbridged: float
    alone: float


def cases(layers: Sequence[Layer], flow: str, r_si: float, r_se: float) -> tuple[Case, ...]:
    """The cases whose weighted mean is the construction, from the shortest. Only slight ventilation makes several."""
    found, left = [], 1.0
    for index, layer in enumerate(layers):
        if not isinstance(layer, AirLayer) or not layer.openings:
            continue
        share = iso6946.ventilated_share(layer.openings)
        if index == 0:
            raise InputError(Message("construction.ventilated_first"))
        if not share and any(map(insulates, layers[index + 1 :])):
            raise InputError(Message("construction.openings_behind_insulation", number=index + 1))
        if share:
            still = iso6946.R_SI[flow] if layer.r_se is None else layer.r_se
            found.append(_case(layers[:index], flow, r_si, still, left * share))
            left *= 1 - share
        if not left:
            return tuple(found)
    return (*found, _case(layers, flow, r_si, r_se, left))


def _case(layers: Sequence[Layer], flow: str, r_si: float, r_se: float, weight: float) -> Case:
    ways = tuple(paths(layer, flow) for layer in layers)
    lower = iso6946.total_resistance(map(resistance_of, ways), r_si=r_si, r_se=r_se)
    if not 1e-9 < lower < 1e9:
        raise InputError(Message("construction.impossible_resistance", resistance=lower))
    plain = r_si + sum(way[0].resistance for way in ways if len(way) == 1) + r_se
    groups = [_lined_up([ways[index] for index in group]) for group in aligned_groups(layers)]
    if math.prod(map(len, groups)) > _MAX_SECTIONS:
        raise InputError(Message("construction.too_many_sections", most=_MAX_SECTIONS, remedy=iso6946.NUMERICAL_ROUTE))
    sections = tuple(
        _in_series(crossing, math.prod(p.share for p in crossing), plain) for crossing in itertools.product(*groups)
    )
    upper = resistance_of(sections) if groups else lower
    error = iso6946.combine_limits(upper, lower)[1]
    for layer in layers:
        if error > _MOST_ERROR_WITH_METAL and has_metal_part(layer):
            fields = {"name": layer.name, "percent": 100 * error, "remedy": iso6946.NUMERICAL_ROUTE}
            raise InputError(Message("layer.metal_uncertain", at=None, **fields))
    bare_lower = math.fsum(map(resistance_of, ways))
    bare_sections = tuple(replace(section, resistance=section.resistance - r_si - r_se) for section in sections)
    alone = (resistance_of(bare_sections) + bare_lower) / 2 if groups else bare_lower
    unbridged = r_si + sum(max(path.resistance for path in way) for way in ways) + r_se
    return Case(weight, r_se, ways, sections if groups else (), upper, lower, unbridged, alone)


def aligned_groups(layers: Sequence[Layer]) -> list[list[int]]:
    """The indices of the mixed layers, grouped by which of them line up."""
    groups: dict[tuple[bool, str], list[int]] = {}
    for index, layer in enumerate(layers):
        if isinstance(layer, MixedLayer):
            groups.setdefault((layer.crossed, f"{layer.spacing:.6g}"), []).append(index)
    return list(groups.values())


def _in_series(ways: Sequence[Path], share: float, besides: float = 0.0) -> Path:
    return Path(Joined((way.name for way in ways), " + "), share, besides + sum(way.resistance for way in ways))


def _lined_up(layers: Sequence[tuple[Path, ...]]) -> list[Path]:
    """The sections through layers whose best conductors stand behind one another."""
    ordered = [sorted(ways, key=lambda way: way.resistance) for ways in layers]
    ends = [list(itertools.accumulate(way.share for way in ways)) for ways in ordered]
    sections, start = [], 0.0
    for end in sorted(itertools.chain(*ends)):
        if end - start > 1e-12:
            middle = (start + end) / 2
            met = [ways[sum(edge < middle for edge in edges[:-1])] for ways, edges in zip(ordered, ends, strict=True)]
            sections.append(_in_series(met, end - start))
            start = end
    return sections
