"""The envelopes of a file: the schedule of their bridges, with the details that these name."""
