"""Small changes of order, screened by the timing's duals instead of a program each.

Moving a run δ days later changes the cycle's cost by about `force·δ + stiffness·δ²`. The force is
the difference between the prices of line time before and after the run. The second term
overstates the cost, since timing the new order relaxes it, so `caution` scales it down.
"""

import numpy as np

from remanelsp.solver.line import Floats, Ints, Line
from remanelsp.solver.timing.result import Timing
from remanelsp.solver.timing.runs import next_runs

REACH = 6


class Shifts:
    """Each move trades two blocks of runs, A and B, which may have runs between them."""

    def __init__(self, line: Line, timing: Timing, rng: np.random.Generator) -> None:
        sequence, count = timing.sequence, len(timing)
        self.sequence = sequence
        shapes = [(1, 0, d) for d in range(1, REACH + 1)] + [(d, 0, 1) for d in range(2, REACH + 1)]
        shapes += [(1, d, 1) for d in range(1, REACH)] + [(2, 0, 2)]
        if line.order_matters:
            longest = max(3, min(count // 2, len(line)))
            sizes = np.exp(rng.uniform(0, np.log(longest), (16, 2))).astype(int) + np.arange(2)
            shapes += [(a, 0, b) if n % 2 else (b, 0, a) for n, (a, b) in enumerate(sizes)]
        self.shapes = np.array([shape for shape in shapes if sum(shape) < count])
        a, between, b = self.shapes.T[:, :, None]
        # Positions, in two laps of the cycle: A is [first, middle) and B is [second, end).
        first = np.arange(1, count + 1)
        middle, second, end = first + a, first + a + between, first + a + between + b

        def laps(values: Floats, step: float = 0.0) -> Floats:
            return np.concatenate((values, values + step, values[:1] + 2 * step))

        begins = laps(timing.start - timing.setup_days, timing.cycle)
        ends = laps(timing.start + line.load[sequence] * timing.cover, timing.cycle)
        price = laps(timing.time_price)
        ahead = (next_runs(sequence) - np.arange(count) - 1) % count + 1
        stiff = laps(np.where(ahead < count, line.stiffness[sequence], 0)).cumsum()
        p0, p1, p2, p3 = price[first - 1], price[middle - 1], price[second - 1], price[end - 1]
        w0, w1, w2, w3 = stiff[first - 1], stiff[middle - 1], stiff[second - 1], stiff[end - 1]
        length_a, length_b = ends[middle - 1] - begins[first], ends[end - 1] - begins[second]

        # A moves later and B earlier; idle time on either side lets the stiffer one move less.
        earliest = begins[second] - ends[first - 1]
        apart = ends[end - 1] - begins[first]
        latest = begins[end] - ends[middle - 1]
        later = (apart * (w3 - w2) + (p1 - p0 + p3 - p2) / 2) / (w1 - w0 + w3 - w2 + 1e-100)
        later = np.minimum(np.maximum(later, apart - earliest), latest)
        sooner = apart - later
        traded = between > 0
        later = np.where(traded, ends[end - 1] - ends[middle - 1], later)
        sooner = np.where(traded, begins[second] - begins[first], sooner)
        pushed = length_b - length_a
        room_after, room_before = (
            begins[middle] - ends[middle - 1],
            begins[second] - ends[second - 1],
        )
        pushed = traded * (pushed - np.clip(pushed, -room_before, room_after))
        self.linear = (p0 - p1) * later - (p2 - p3) * sooner + (p1 - p2) * pushed
        self.square = (w1 - w0) * later**2 + (w3 - w2) * sooner**2 + (w2 - w1) * pushed**2

        product = np.concatenate((sequence, sequence, sequence[:1]))
        if line.order_matters:

            def change(before: Ints, after: Ints) -> Floats:
                pair = product[before], product[after]
                return np.asarray(line.setup_cost[pair] + price[before] * line.setup_days[pair])

            inside = (
                change(end - 1, middle) + change(second - 1, first) - change(second - 1, second)
            )
            self.linear += np.where(traded, inside, change(end - 1, first))
            self.linear += change(first - 1, second) + change(middle - 1, end)
            self.linear -= change(first - 1, first) + change(middle - 1, middle)
            self.linear -= change(end - 1, end)
        # A run that passes its own product's next run is not what the estimate describes.
        crossing = (a == 1) & (first + ahead[first % count] < end)
        behind = np.empty_like(ahead)
        behind[(np.arange(count) + ahead) % count] = ahead
        crossing |= (b == 1) & (second - behind[second % count] >= first)
        self.linear[crossing] = np.inf

    def propose(self, caution: float, most: int, least_gain: float) -> Ints | None:
        """Up to `most` promising moves that keep clear of each other. None is offered twice."""
        estimate = (self.linear + caution * self.square).ravel()
        hopeful = np.flatnonzero(estimate < -least_gain)
        count = len(self.sequence)
        order, taken = np.arange(count), np.zeros(count, bool)
        for move in hopeful[np.argsort(estimate[hopeful], kind="stable")][: 12 * most]:
            shape, first = divmod(int(move), count)
            a, between, b = self.shapes[shape]
            places = np.arange(first + 1, first + 1 + a + between + b) % count
            if taken[places].any():
                continue
            if not taken.any():
                self.linear[shape, first] = np.inf
            order[places] = np.concatenate((places[-b:], places[a:-b], places[:a]))
            taken[places] = taken[first] = taken[(places[-1] + 1) % count] = True
            if (most := most - 1) == 0:
                break
        return self.sequence[order] if taken.any() else None
