"""Draws pages into .xlsx files: our own in `books`, or a company's in `company`."""
