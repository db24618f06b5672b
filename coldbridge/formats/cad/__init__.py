"""Details from drawings, CAD models and meshes."""
