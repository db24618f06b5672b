"""Results for people to read: the summary, figures, views and the report, in each language."""
