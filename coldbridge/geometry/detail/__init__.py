"""What the user says: regions, their fills and shapes, and the options of a detail."""
