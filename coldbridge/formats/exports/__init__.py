"""The thermal bridges of an envelope, for other programs."""
