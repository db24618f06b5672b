"""First meshes of a detail, as coarse as its geometry allows. The solver refines them."""
