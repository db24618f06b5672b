"""The ways in and out: command line, Gmsh, PyVista, figures and report."""
