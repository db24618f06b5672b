"""From what the user does on the page to an edit of the TOML text."""
