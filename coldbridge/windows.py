"""From a maker's profile to U_f, U_g, ψ_g and U_w. See docs/windows.md."""

from coldbridge.catalog.glazed import glaze
from coldbridge.constructions.glazing import Glazing, Spacer, Window

__all__ = ["Glazing", "Spacer", "Window", "glaze"]
