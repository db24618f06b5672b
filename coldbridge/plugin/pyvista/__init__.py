"""coldbridge in PyVista: ``plot``, the reader of detail files and the accessor of datasets."""
