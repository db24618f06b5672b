"""Steady and periodic conduction on triangles and tetrahedra: mesh and coefficients in, fields and bounds out.

Read `forms.py` first. It states the problem, and the rest solves it quickly and bounds the error.
"""

from coldbridge.fem.field import Field
from coldbridge.fem.harmonic import periodic
from coldbridge.fem.mesh.mesh import Coefficients, Mesh

__all__ = ["Coefficients", "Field", "Mesh", "periodic"]
