"""A reader for each format. Each turns a file into content: a drawing, solids or a mesh."""
