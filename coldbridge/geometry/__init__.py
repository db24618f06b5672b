"""The detail: materials, environments, shapes, flanks and cut planes, and its first mesh."""
