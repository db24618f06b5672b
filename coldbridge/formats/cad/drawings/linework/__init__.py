"""Telling the outlines of a drawing from its hatching, symbols and annotation, by their shape alone."""
