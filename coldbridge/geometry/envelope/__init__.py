"""What the building counts for a model: its cuts, its elements, their lengths and areas, and their extension."""
