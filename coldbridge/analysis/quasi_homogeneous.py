"""Clause 7.3.3: a quasi-homogeneous layer may lie only in a flanking element."""

from collections.abc import Iterator, Sequence

import numpy as np

from coldbridge._base.messages import Message
from coldbridge._base.simplices import components
from coldbridge.analysis.records import Term
from coldbridge.constructions.materials import Material
from coldbridge.geometry.model.model import Model


def is_quasi_homogeneous(material: Material) -> bool:
    """One that a script made says so in its own words."""
    source = material.source
    return source.code == "source.quasi_homogeneous" if isinstance(source, Message) else "quasi-homogeneous" in source


def outside_flanks(model: Model, terms: Sequence[Term]) -> Iterator[str]:
    """A fault for each piece of such a material that neither reaches a cut nor is a layer of a subtracted element."""
    mesh = model.mesh
    for index, material in enumerate(model.materials):
        cells = mesh.cells[mesh.region == index] if is_quasi_homogeneous(material) else mesh.cells[:0]
        if not len(cells):
            continue
        piece = components(len(mesh.points), np.repeat(cells[:, 0], cells.shape[1]), cells.ravel())
        on_cuts = piece[mesh.facets[mesh.patch == 0]]
        at_a_cut = on_cuts[(on_cuts == on_cuts[:, :1]).all(axis=1), 0]
        elements = [term for term in terms if any(layer.material == material.name for layer in term.layers)]
        for label in np.setdiff1d(piece[cells[:, 0]], at_a_cut):
            points = mesh.points[piece == label] + model.origin
            if not any(_passes(term, points.min(axis=0), points.max(axis=0)) for term in elements):
                at = model.place(mesh.points[cells[piece[cells[:, 0]] == label][0]].mean(axis=0))
                yield Message("quasi_homogeneous.not_in_flank", at=at, name=material.name)


def _passes(term: Term, low: np.ndarray, high: np.ndarray) -> bool:
    """Whether an element, at the place where it was read, is no further from a box than it is thick."""
    apart = np.linalg.norm(np.clip(term.at, low, high) - np.array(term.at))
    return bool(apart <= sum(layer.thickness for layer in term.layers))
