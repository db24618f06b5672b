"""coldbridge in Gmsh: solve the model of a live session, or open a detail file in the Gmsh window."""

from coldbridge.plugin.gmsh.live import detail, solve
from coldbridge.plugin.gmsh.views import add_views
from coldbridge.plugin.gmsh.window import open_window

__all__ = ["add_views", "detail", "open_window", "solve"]
