"""From solids or tetrahedra to the regions of a 3D detail."""
