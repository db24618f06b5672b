"""Pictures of details and results in PyVista, and the cutting and smoothing that they need."""
