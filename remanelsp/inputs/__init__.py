"""From grids of values to problems and settings. `reader.Reader` is the way in."""
