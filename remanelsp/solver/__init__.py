"""From a problem and its settings to a confirmed plan. `solve.solve` is the way in."""
