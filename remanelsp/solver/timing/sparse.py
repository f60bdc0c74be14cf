"""Sparse matrices from arrays of terms. scipy's own conversions cost more than the solve."""

from collections.abc import Sequence
from copy import copy
from functools import lru_cache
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
        order = places.argsort(kind="stable")
        places = places[order]
        first = np.flatnonzero(places != np.concatenate(([-1], places[:-1])))
        places, sums = places[first], np.add.reduceat(values[values != 0][order], first)
        matrix = copy(_empty(height, width))
        matrix.data, matrix.indices = sums, (places % height).astype(np.int32)
        matrix.indptr = np.searchsorted(places, np.arange(width + 1) * height).astype(np.int32)
        return matrix


@lru_cache(maxsize=512)
def _empty(height: int, width: int) -> Any:
    """Filling a copy of this skips the constructor's checks, a tenth of a small program's time."""
    return csc_matrix((height, width))
