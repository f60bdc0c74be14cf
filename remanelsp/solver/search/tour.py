"""A cheap order in which to visit products once each, when changeovers depend on the order."""

import numpy as np

from remanelsp.solver.line import Floats, Ints

_NEIGHBOURS = 8  # cheapest ways out of each product that an exchange may use
_KICKS_PER_PRODUCT, _KICKS_TIMES_PRODUCTS = 8, 60_000  # the second caps the work on large lines
_KICK_SPAN = 30  # places within which a kick cuts the tour


def detour(table: Floats, before: Ints, product: int | Ints, after: Ints) -> Floats:
    """What it adds to go from `before` to `after` by way of `product`."""
    return np.asarray(table[before, product] + table[product, after] - table[before, after])


def cheap_tour(table: Floats, products: Ints) -> Ints:
    """Greedy links, then exchanges of segments (which keep their direction) with random kicks."""
    count = len(products)
    if count < 3:
        return products
    cost = table[np.ix_(products, products)].astype(float)
    np.fill_diagonal(cost, 2 * cost.max() + 1)
    floor = max(cost.min(axis=0).sum(), cost.min(axis=1).sum()) * (1 + 1e-9)
    near = np.argsort(cost, axis=1, kind="stable")[:, : min(count - 1, _NEIGHBOURS)]
    rng = np.random.default_rng(0)

    def total(tour: Ints) -> float:
        return float(cost[tour, np.roll(tour, -1)].sum())

    best = _descend(cost, near, _greedy(cost))
    kicks = min(_KICKS_PER_PRODUCT * count, _KICKS_TIMES_PRODUCTS // count)
    for _ in range(kicks if count > 3 else 0):
        if total(best) <= floor:
            break
        cuts = np.sort(rng.choice(np.arange(1, min(count, _KICK_SPAN)), 3, replace=False))
        a, b, c, d = np.split(np.roll(best, rng.integers(count)), cuts)
        tour = _descend(cost, near, np.concatenate((a, d, c, b)))
        if total(tour) <= total(best):
            best = tour
    return products[best]


def _greedy(cost: Floats) -> Ints:
    """Take the cheapest links that still leave one tour possible."""
    count = len(cost)
    after: dict[int, int] = {}
    entered: set[int] = set()
    other_end = list(range(count))
    for link in np.argsort(cost, axis=None, kind="stable"):
        a, b = divmod(int(link), count)
        if a not in after and b not in entered and other_end[a] != b:
            after[a] = b
            entered.add(b)
            head, tail = other_end[a], other_end[b]
            other_end[head], other_end[tail] = tail, head
            if len(after) == count - 1:
                break
    tour = [next(i for i in range(count) if i not in entered)]
    while tour[-1] in after:
        tour.append(after[tour[-1]])
    return np.array(tour)


def _descend(cost: Floats, near: Ints, tour: Ints) -> Ints:
    """Cut after a, b and c, and link a→b⁺, b→c⁺ and c→a⁺, for as long as that pays."""
    count = len(tour)
    while True:
        place = np.argsort(tour)
        after, before = tour[(place + 1) % count], tour[place - 1]
        a = np.arange(count)[:, None, None]
        b = before[near][:, :, None]
        c = before[near[b[:, :, 0]]]
        to_b, to_c = (place[b] - place[a]) % count, (place[c] - place[a]) % count
        leaving = cost[np.arange(count), after]
        gain = leaving[a] + leaving[b] + leaving[c]
        gain -= cost[a, after[b]] + cost[b, after[c]] + cost[c, after[a]]
        gain[(to_b == 0) | (to_c <= to_b)] = 0
        i, j, k = np.unravel_index(gain.argmax(), gain.shape)
        if gain[i, j, k] <= 1e-12 * leaving.sum():
            return tour
        cuts = [to_b[i, j, 0], to_c[i, j, k]]
        first, second, rest = np.split(np.roll(tour, -place[i] - 1), cuts)
        tour = np.concatenate((second, first, rest))
