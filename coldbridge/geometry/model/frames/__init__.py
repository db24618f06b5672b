"""The rules of ISO 10077-2 that make a model of a frame as its maker draws it."""
