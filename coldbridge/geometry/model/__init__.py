"""A detail made concrete: a mesh with a material in each cell and a condition on each boundary facet."""
