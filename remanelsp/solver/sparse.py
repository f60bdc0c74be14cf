"""Sparse matrices from arrays of terms. scipy's own conversions cost more than the solve."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csc_matrix

from remanelsp.solver.line import Floats, Ints

Terms = Sequence[tuple[Ints, Floats]]  # each a column and a coefficient for every row


class Rows:
    """Collects entries; those in the same place add up."""

    def __init__(self) -> None:
        self.count = 0
        self._rows: list[Ints] = [np.zeros(0, int)]
        self._columns: list[Ints] = [np.zeros(0, int)]
        self._values: list[Floats] = [np.zeros(0)]
        self._limits: list[Floats] = []

    def add(self, terms: Terms, limits: Floats) -> Ints:
        """New rows `Σ terms ≤ limits`. Returns their numbers."""
        rows = np.arange(self.count, self.count + len(limits))
        self.count += len(limits)
        self._limits.append(limits)
        self.put(rows, terms)
        return rows

    def put(self, rows: Ints, terms: Terms) -> None:
        for columns, values in terms:
            self._rows.append(rows)
            self._columns.append(columns)
            self._values.append(values)

    def put_squares(self, terms: Terms, weight: Floats) -> None:
        """The upper triangle of the Hessian of `Σ weight·(Σ terms)²/2`."""
        columns, values = (np.array(part) for part in zip(*terms, strict=True))
        rows, columns = np.broadcast_arrays(columns[:, None], columns[None])
        upper = rows <= columns
        self.put(rows[upper], [(columns[upper], (values[:, None] * values * weight)[upper])])

    def limits(self) -> Floats:
        return np.concatenate(self._limits)

    def matrix(self, height: int, width: int) -> Any:
        values = np.concatenate(self._values)
        places = (np.concatenate(self._columns) * height + np.concatenate(self._rows))[values != 0]
        places, which = np.unique(places, return_inverse=True)
        sums = np.bincount(which, values[values != 0], len(places)).astype(float)
        starts = np.searchsorted(places, np.arange(width + 1) * height).astype(np.int32)
        rows = (places % height).astype(np.int32)
        return csc_matrix((sums, rows, starts), shape=(height, width), copy=False)
