"""From what the user draws to the geometrical model of ISO 10211, with its cuts, its elements and its ground."""
