"""``coldbridge edit``: a page that edits a detail file by pointing.

The server holds the text (``session``) and turns each action into an edit of it (``editing``). A process of its own
reads, draws and solves that text (``worker``). The page only shows what they send. Places are in the file's unit.
"""
