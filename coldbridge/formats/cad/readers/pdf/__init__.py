"""The vector paths of a PDF page, through PDFium."""
