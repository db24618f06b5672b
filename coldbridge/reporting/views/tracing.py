"""Heat-flow lines, followed from cell to cell, so that they bend exactly where the material changes."""

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import twins
from coldbridge.analysis.export import ADIABATIC
from coldbridge.fem.lattice import quadratic_shapes, shared, subdivision
from coldbridge.reporting.views.body import Body, Linear, Pieces

_STEP = 0.15
"""The longest step, as a share of a cell."""
_NUDGE = 1e-3
"""How far into a cell a line is set as it enters. This frees it from faces along which the flow runs."""
_MOST_STEPS = 5000


def heat_flow_lines(body: Body, conductivity: Floats, count: int) -> list[Linear]:
    """Lines along the flow from air to air, each from the middle of an equal share of the heat that enters."""
    temperature, dimension = body.values["temperature"], body.dimension
    if np.ptp(temperature) < 1e-9:
        return []
    downhill = -body.gradients("temperature")
    cell, shares = _seeds(body, downhill * conductivity[:, None, None], count)
    places = body.points[body.vertices]
    rates = downhill[..., :dimension] @ np.linalg.inv((places[:, 1:] - places[:, :1])[..., :dimension])
    line, cell, shares = _follow(body, np.concatenate([-rates.sum(axis=2, keepdims=True), rates], axis=2), cell, shares)
    points = Pieces(body, cell, shares[:, None]).corners[:, 0]
    values = (quadratic_shapes(shares) * temperature[body.cells[cell]]).sum(axis=1)
    steps = np.split(np.argsort(line, kind="stable"), np.cumsum(np.bincount(line))[:-1])
    return [Linear(points[own], np.arange(len(own))[None], {"temperature": values[own]}, cell[own]) for own in steps]


def _follow(body: Body, rates: Floats, cell: Ints, shares: Floats) -> tuple[Ints, Ints, Floats]:
    """The line, the cell and the barycentric coordinates of each point. ``rates`` are their speeds at the corners."""
    corners = body.dimension + 1
    beyond = twins(body.vertices).reshape(-1, corners) // corners
    line = np.arange(len(cell))
    found = [(line, cell, shares)]

    def to_faces(shares: Floats, speed: Floats) -> Floats:
        return np.asarray(np.divide(shares, -speed, out=np.full_like(shares, np.inf), where=speed < 0))

    shares = shares * (1 - _NUDGE) + _NUDGE / corners
    for _ in range(_MOST_STEPS):
        speed = np.einsum("lk,lkj->lj", shares, rates[cell])
        time = np.minimum(_STEP / np.maximum(np.abs(speed).max(axis=1), 1e-100), to_faces(shares, speed).min(axis=1))
        speed = np.einsum("lk,lkj->lj", shares + time[:, None] * speed / 2, rates[cell])
        times = to_faces(shares, speed)
        face, leaves = times.argmin(axis=1), times.min(axis=1) <= 1.2 * time
        shares = np.maximum(shares + np.where(leaves, times.min(axis=1), time)[:, None] * speed, 0)
        shares /= shares.sum(axis=1, keepdims=True)
        found.append((line, cell, shares))
        goes_on = ~(leaves & (body.faces[cell, face] > ADIABATIC))
        if not goes_on.any():
            break
        onward = np.where(leaves & (beyond[cell, face] >= 0), beyond[cell, face], cell)
        shares = np.einsum("ljk,lk->lj", body.vertices[onward, :, None] == body.vertices[cell, None], shares)
        shares = np.where(leaves[:, None], np.maximum(shares, _NUDGE), shares)
        line, cell, shares = line[goes_on], onward[goes_on], (shares / shares.sum(axis=1, keepdims=True))[goes_on]
    lines, cells, places = zip(*found, strict=True)
    return np.concatenate(lines), np.concatenate(cells), np.concatenate(places)


def _seeds(body: Body, flux: Floats, count: int) -> tuple[Ints, Floats]:
    """The cells and the barycentric coordinates of points on the surfaces, spread as the heat that enters is."""
    surface = body.facets(body.faces > ADIABATIC)
    if body.dimension == 2:
        order = _along(surface)
        surface = Pieces(body, surface.cell[order], surface.shares[order])
    parts = 64 if body.dimension == 2 else 4
    nodes, local = shared(subdivision(body.dimension, parts))
    shares = nodes[local].mean(axis=1) / parts @ surface.shares
    entering = -np.einsum("fpx,fx->fp", shares @ flux[surface.cell], surface.normals).ravel()
    cell, shares = np.repeat(surface.cell, len(local)), shares.reshape(len(entering), -1)
    cell, shares, entering = (each[entering > 0] for each in (cell, shares, entering))
    if body.dimension == 2:
        chosen = np.searchsorted(np.cumsum(entering), entering.sum() * (np.arange(count) + 0.5) / count)
    else:
        places = Pieces(body, cell, shares[:, None]).corners[:, 0]
        chosen = np.array(_spread(places, entering, np.arange(len(cell)), count))
    return cell[chosen], shares[chosen]


def _along(surface: Pieces) -> list[int]:
    """The facets of a 2D surface, stretch by stretch, each in order."""
    ends = np.take_along_axis(surface.body.vertices[surface.cell], surface.shares.argmax(axis=2), axis=1).tolist()
    leaving, arrivals = {start: facet for facet, (start, _) in enumerate(ends)}, {end for _, end in ends}
    order = []
    for vertex in sorted(leaving, key=lambda start: start in arrivals):
        while vertex in leaving:
            order.append(leaving.pop(vertex))
            vertex = ends[order[-1]][1]
    return order


def _spread(places: Floats, weights: Floats, among: Ints, count: int) -> list[int]:
    """The middles of ``count`` compact groups of equal weight, found by halving along the widest axis."""
    among = among[np.argsort(places[among, np.ptp(places[among], axis=0).argmax()], kind="stable")]
    if count == 1 or len(among) == 1:
        middle = np.average(places[among], axis=0, weights=weights[among])
        return [int(among[np.linalg.norm(places[among] - middle, axis=1).argmin()])]
    half, total = count // 2, np.cumsum(weights[among])
    split = int(np.clip(np.searchsorted(total, total[-1] * half / count), 1, len(among) - 1))
    return _spread(places, weights, among[:split], half) + _spread(places, weights, among[split:], count - half)
