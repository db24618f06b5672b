"""The files that users bring: detail files, drawings, meshes and tables."""
