"""The detail file: its TOML, its schema, and what each of its tables builds."""
