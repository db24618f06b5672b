"""What ``coldbridge inspect`` does: a survey of a CAD file, its picture, and a starter detail file."""
