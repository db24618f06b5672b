"""Materials and plane elements in closed form: layers, corrections, floors, tapers and moisture."""
