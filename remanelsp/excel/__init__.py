"""The add-in's side in Python: what its buttons do, and its installation."""
