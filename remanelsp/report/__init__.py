"""What each sheet shows, as plain data, laid out once for files and for live Excel alike."""
