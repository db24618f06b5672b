"""Tagged meshes, and the ways to refine each kind of them."""
