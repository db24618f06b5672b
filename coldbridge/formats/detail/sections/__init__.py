"""The tables of the detail file, each with its schema and what it builds."""
