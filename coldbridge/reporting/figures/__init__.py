"""Vector figures from matplotlib, which need no display. Coordinates in them are the model's, in metres."""
