"""Loose faces sewn into solids."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message, show
from coldbridge._base.simplices import components
from coldbridge.formats.cad.readers.topology import face_paths

_REACH = 1e-5


def sew(gmsh: Any, faces: list[int], up: str, file: str) -> list[int]:
    """The solids that faces enclose. Exporters write solid by solid, so one ends where its faces first close."""
    marks, owner = [], []
    for index, face in enumerate(faces):
        for path in face_paths(gmsh, face, 1e-3):
            steps = np.linalg.norm(np.diff(path, axis=0), axis=1)
            if steps.sum() > _REACH:
                marks.append(np.r_[np.minimum(path[0], path[-1]), np.maximum(path[0], path[-1]), steps.sum() / 1000])
                owner.append(index)
    edge = components(len(marks), *KDTree(marks).query_pairs(_REACH, output_type="ndarray").T)
    solids, shell, loose = [], [], set[int]()
    for index, face in enumerate(faces):
        shell.append(face)
        own = edge[np.array(owner) == index]
        loose ^= {
            int(e) for e in own if (own == e).sum() % 2 and not _is_seam(gmsh, face, marks[int(np.argmax(edge == e))])
        }
        if not loose:
            solids.append(gmsh.model.occ.addVolume([gmsh.model.occ.addSurfaceLoop(shell, sewing=True)]))
            shell = []
    if loose:
        place = marks[int(np.argmax(edge == min(loose)))][:3]
        at = place[[0, 2, 1]] * [1, -1, 1] if up == "y" else place  # The model is not turned yet.
        raise InputError(Message("solid.open_shell", at=at, file=file, place=show(place)))
    return solids


def _is_seam(gmsh: Any, face: int, mark: Any) -> bool:
    """Whether an edge is where a face that goes all round, as a cylinder does, meets itself."""
    curves = [abs(tag) for _, tag in gmsh.model.getBoundary([(2, face)], False, True)]
    for curve in {curve for curve in curves if curves.count(curve) > 1}:
        ends = np.reshape(
            gmsh.model.getValue(1, curve, np.ravel(gmsh.model.getParametrizationBounds(1, curve))), (2, 3)
        )
        if np.abs(np.r_[ends.min(axis=0), ends.max(axis=0)] - mark[:6]).max() < _REACH:
            return True
    return False
