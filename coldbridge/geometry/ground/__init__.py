"""The soil round a drawn foot of a wall, and the parts of it that clause 12.4 names."""
