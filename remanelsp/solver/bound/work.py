"""Counts the bound's work, in seconds on the benchmark's machine, so that results repeat."""

import numpy as np

from remanelsp.solver.line import Flags

# Under a fifth of what method auto takes, by number of products.
_PRODUCTS = 10, 30, 100, 300, 1000
_SECONDS = 0.25, 0.7, 1.4, 2.4, 9.0

_ROUND, _PER_PRODUCT, _PER_PAIR = 2e-3, 2e-4, 2e-7  # outside the solver
_PER_ENTRY, _PER_OPERATION = 7e-8, 1e-9  # in each of its iterations


def allowed(products: int) -> float:
    return float(np.interp(products, _PRODUCTS, _SECONDS))


def of_round(arcs: Flags, entries: int, iterations: int) -> float:
    """One program with these changeovers and this many coefficients, its proof and new cuts."""
    products = len(arcs)
    solver = iterations * (_PER_ENTRY * entries + _PER_OPERATION * _operations(arcs))
    return solver + _ROUND + _PER_PRODUCT * products + _PER_PAIR * products**2


def _operations(arcs: Flags) -> float:
    """What factorising takes: little for families, and cubic for changeovers with no pattern.

    It eliminates the product with the fewest neighbours, until those left are mostly linked.
    """
    linked = arcs | arcs.T
    np.fill_diagonal(linked, True)
    degree, operations = linked.sum(axis=1), 0.0
    for left in range(len(arcs), 0, -1):
        product = degree.argmin()
        if 2 * degree[product] > left:
            break
        operations += float(degree[product]) ** 2
        neighbours = np.flatnonzero(linked[product])
        rows = linked[neighbours] | linked[product]
        rows[:, product] = False
        linked[neighbours], degree[neighbours] = rows, np.count_nonzero(rows, axis=1)
        degree[product] = len(arcs) + 1
    return operations + left**3 / 3
