"""Tables in CSV or xlsx."""
