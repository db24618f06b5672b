"""A folder for each host that coldbridge runs in. None imports another."""
