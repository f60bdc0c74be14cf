"""The cells of a workbook or text file, in one form whatever saved them."""
