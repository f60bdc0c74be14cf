"""Any file format as grids of values. `files.open_book` is the way in."""
