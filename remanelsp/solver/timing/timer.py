"""The exact timing of a sequence, as a sparse quadratic program (docs/model.md).

The variables are the cycle T, each run's start S but the first's, and each remanufactured run's
cover x. A regular run's cover is the time to the product's next run, so it needs no variable.

Where limits can make a sequence infeasible, the search's quick programs let runs overlap at a steep
price. It can then tell a near miss from a hopeless sequence, and the duals show where the trouble
is. Exact programs allow no overlap.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import piqp

from remanelsp.solver.bound.independent import Bound
from remanelsp.solver.line import Flags, Floats, Ints, Line
from remanelsp.solver.timing.sparse import Rows

_NO_OVERLAP = 1e-7  # of the cycle; less than this is the solver's noise


@dataclass(frozen=True, eq=False)
class Timing:
    sequence: Ints
    cycle: float
    start: Floats  # of production; the first run's is 0
    cover: Floats
    setup_days: Floats
    profit: float  # a day
    overlap: float  # share of the cycle that is booked twice; 0 if the timing is feasible
    score: float  # profit, less the price of any overlap
    time_price: Floats  # dual: what a day more after each run is worth, per cycle
    collection_price: Floats  # dual: what a day more to collect each run's returns is worth
    must_price: Floats  # dual, by product: what a day more of Must make cover costs

    def __len__(self) -> int:
        return len(self.sequence)

    @property
    def empty(self) -> Flags:
        """The runs that make nothing worth a setup."""
        return self.cover < 1e-4 * self.cycle / len(self)

    def idle(self, line: Line) -> Floats:
        """Days between the end of each run and the next setup."""
        setup_start = self.start - self.setup_days
        following = np.append(setup_start[1:], setup_start[0] + self.cycle)
        return np.maximum(0, following - self.start - line.load[self.sequence] * self.cover)


def next_runs(sequence: Ints) -> Ints:
    """For each run, the position of the same product's next run around the cycle."""
    order = np.argsort(sequence, kind="stable")
    ranked = sequence[order]
    last = np.concatenate((ranked[1:] != ranked[:-1], [True]))
    following = np.concatenate((order[1:], order[:1]))
    following[last] = order[np.concatenate(([True], last[:-1]))]
    result = np.empty_like(order)
    result[order] = following
    return result


def effort(line: Line, runs: Ints) -> float:
    """What one program costs with these runs per product, in units of about 10 microseconds.

    Run counts that do not nest, or an order that changeovers scramble, tie distant runs together.
    The factorisation then fills in, and its cost grows with the cube of their number.
    """
    counts = runs[runs > 2]
    tangle = float((counts - 2).sum())
    if not line.order_matters and math.lcm(*set(counts.tolist())) <= 256:
        tangle /= 3
    return 45 + (1.1 * float(runs.sum()) + 6e-5 * tangle**3) * (
        1 + line.limited * min(2, 0.3 + runs.sum() / 300)
    )


class Timer:
    """Times sequences on one line."""

    def __init__(self, line: Line, bound: Bound) -> None:
        self.line, self.bound = line, bound
        # Money is scaled by what scheduling controls; revenue would dwarf it.
        margin = float(np.abs(line.margin * line.share).sum())
        self.money = max(bound.lot_cost, 1e-4 * margin) or 1.0
        rich = (np.abs(line.margin) / line.load)[line.remanufactured & ~line.required]
        self.overlap_price = 100 * (self.money + bound.time_price) + 3 * float(rich.max(initial=0))

    def best(self, sequence: Ints, rate: float | None = None, close: float = 1e-6) -> Timing | None:
        """The best cycle and timing together, by Dinkelbach's method, at full precision.

        None if no timing of the sequence keeps the limits. It ends when the rate that went in is
        `close` to the profit that came out, as a share of lot cost; the error is about its square.
        """
        rate = self.bound.profit if rate is None else rate
        found = None
        for _ in range(1 if self.line.fixed_cycle else 40):
            found = self.step(sequence, rate, exact=True) or found
            if found is None or abs(found.profit - rate) <= close * self.money:
                break
            rate = found.profit
        return found

    def shortest_cycle(self, sequence: Ints) -> float | None:
        """The shortest cycle that holds the sequence. Needs a line with no limit on the cycle."""
        program = Program(self, sequence, self.bound.profit, exact=True)
        program.quadratic = Rows()
        program.linear[:] = 0
        program.linear[0] = 1
        found = program.solve()
        return None if found is None else found.cycle

    def step(self, sequence: Ints, rate: float, exact: bool = False) -> Timing | None:
        """One program: maximise `earnings − rate·T`.

        The result scores above `rate` if any timing of the sequence does, and is close to the
        best when `rate` is.
        """
        program = Program(self, sequence, rate, exact)
        return program.solve() if program.lower[0] <= program.upper[0] else None

    def cycle_range(self, runs: Ints, days: float, cost: float) -> list[float]:
        """The least, a likely and the greatest cycle for these numbers of runs and setups."""
        line, made = self.line, runs > 0
        per_cover = runs[made] / line.share[made]
        low = float((line.shortest[made] * per_cover).max())
        by_limits = (line.longest[made] * per_cover)[line.required[made]]
        high = min(line.max_cycle, float(by_limits.min(initial=math.inf)))
        least = max(low, days / (1 - line.required_load))
        if line.fixed_cycle:
            low = max(low, line.fixed_cycle)
        elif least == 0 and cost == 0:  # free setups: the best cycle would be no time at all
            low = min(1.0, high)
        holding = float((line.stiffness[made] / runs[made]).sum())
        likely = math.sqrt(2 * (cost + self.bound.time_price * days) / holding) if holding else 0
        if not line.fixed_cycle and not line.holding[line.required].any():
            # Free stock: the best cycle could be endless.
            high = min(high, max(line.year, 2 * least, 4 * likely))
        likely = min(max(likely, least, low) or high, high)
        return [min(low, high) if low <= high * (1 + 1e-9) else low, likely, high]


class Program:
    """One sequence's program, with time in units of a typical run's cover."""

    def __init__(self, timer: Timer, sequence: Ints, rate: float, exact: bool) -> None:
        line, count = timer.line, len(sequence)
        self.timer, self.sequence, self.exact = timer, sequence, exact
        self.setup_days, costs = line.setups(sequence)
        self.setup_cost = float(costs.sum())
        runs = np.bincount(sequence, minlength=len(line))
        low, likely, high = timer.cycle_range(runs, float(self.setup_days.sum()), self.setup_cost)
        self.days = likely * np.count_nonzero(runs) / count
        self.money = timer.money * likely / count

        # Column 0 is T and column k is run k's start, so the first start (0) has weight 0.
        self.run = np.arange(count)
        self.own = (self.run > 0).astype(float)
        self.next = next_runs(sequence)
        self.wraps = (self.next <= self.run).astype(float)
        self.reman = np.flatnonzero(line.remanufactured[sequence])
        self.regular = np.flatnonzero(~line.remanufactured[sequence])
        self.covers = count + np.arange(len(self.reman))
        elastic = line.limited and not exact
        self.overlaps = count + len(self.reman) + np.arange(count if elastic else 0)
        width = count + len(self.reman) + len(self.overlaps)

        self.lower, self.upper = np.full(width, -np.inf), np.full(width, np.inf)
        self.lower[0], self.upper[0] = low / self.days, high / self.days
        self.lower[self.covers] = line.shortest[sequence[self.reman]] / self.days
        self.upper[self.covers] = line.longest[sequence[self.reman]] / self.days
        self.lower[self.overlaps] = 0
        self.linear = np.zeros(width)
        self.linear[0] = 0 if line.fixed_cycle else rate - line.constant
        self.linear[self.covers] = -line.margin[sequence[self.reman]]
        self.linear[self.overlaps] = timer.overlap_price
        self.linear *= self.days / self.money
        self.quadratic = self._holding_terms()
        self.rows = Rows()
        self._line_rows()
        self._return_rows()
        self._limit_rows()

    def _gap(self, runs: Ints, weight: Any = 1.0) -> list[tuple[Any, Any]]:
        """`weight` times the time from each run's start to the product's next start."""
        after = self.next[runs]
        return [
            (after, weight * self.own[after]),
            (runs, -weight * self.own[runs]),
            (0 * runs, weight * self.wraps[runs]),
        ]

    def _holding_terms(self) -> Rows:
        weight = self.timer.line.holding[self.sequence] * self.days**2 / self.money
        terms = Rows()
        terms.put(self.covers, [(self.covers, weight[self.reman])])
        terms.put_squares(self._gap(self.regular), weight[self.regular])
        return terms

    def _line_rows(self) -> None:
        """Production and the next setup end before the next run starts."""
        run, load = self.run, self.timer.line.load[self.sequence]
        following = (run + 1) % len(run)  # after the last run comes T, which is column 0
        setups = np.concatenate((self.setup_days[1:], self.setup_days[:1])) / self.days
        self.rows.add([(run, self.own), (following, np.full(len(run), -1.0))], -setups)
        self.rows.put(self.regular, self._gap(self.regular, load[self.regular]))
        self.rows.put(self.reman, [(self.covers, load[self.reman])])
        if len(self.overlaps):
            self.rows.put(run, [(self.overlaps, np.full(len(run), -1.0))])

    def _return_rows(self) -> None:
        """Returns are in before a run starts, and its stock is gone before the next one."""
        line, products = self.timer.line, self.sequence[self.reman]
        no_gap, zeros = self._gap(self.reman, -1.0), np.zeros(len(products))
        next_cover = self.covers[np.searchsorted(self.reman, self.next[self.reman])]
        collecting = [(self.covers, line.load[products]), (next_cover, line.collecting[products])]
        self.return_rows = self.rows.add(no_gap + collecting, zeros)
        self.rows.add([*no_gap, (self.covers, zeros + 1)], zeros)

    def _limit_rows(self) -> None:
        line, products = self.timer.line, self.sequence[self.regular]
        for sign, limit in ((1.0, line.longest[products]), (-1.0, line.shortest[products])):
            if (bounded := (limit > 0) & np.isfinite(limit)).any():
                self.rows.add(
                    self._gap(self.regular[bounded], sign), sign * limit[bounded] / self.days
                )
        self.must = np.flatnonzero(line.must)
        self.must_rows: Ints = self.must
        if len(self.must):
            supply = line.share[self.must] * (1 - 1e-9)
            self.must_rows = self.rows.add([(0 * self.must, supply)], 0 * supply)
            forced = line.must[self.sequence[self.reman]]
            rows = self.must_rows[np.searchsorted(self.must, self.sequence[self.reman][forced])]
            self.rows.put(rows, [(self.covers[forced], np.full(len(rows), -1.0))])

    def matrices(self) -> dict[str, Any]:
        """Minimise `z·P·z/2 + c·z` with `G·z ≤ h_u` and `x_l ≤ z ≤ x_u`. P is the upper half."""
        width = len(self.linear)
        return {
            "P": self.quadratic.matrix(width, width),
            "c": self.linear,
            "G": self.rows.matrix(self.rows.count, width),
            "h_u": self.rows.limits(),
            "x_l": self.lower,
            "x_u": self.upper,
        }

    def solve(self) -> Timing | None:
        problem, exact = self.matrices(), self.exact
        quick = [(1e-6, 5 if len(self.overlaps) else 0)]
        for tolerance, scalings in [(1e-10, 10), (1e-9, 0)] if exact else quick:
            solver = piqp.SparseSolver()
            options = solver.settings
            options.eps_abs, options.eps_rel = tolerance, tolerance / 1000
            options.eps_duality_gap_abs = tolerance * 10 * len(self.sequence)
            options.eps_duality_gap_rel = tolerance / 100
            if not exact:
                options.kkt_solver = piqp.KKTSolver.sparse_ldlt_cond
            options.max_iter = 150 if exact else 60
            options.preconditioner_iter = scalings
            solver.setup(**problem)
            status, info = solver.solve(), solver.result.info
            # A degenerate program can stall a little short of the tolerance, its timing sound.
            sound = info.primal_res < max(tolerance, 2e-8) and info.dual_res < 1e-5
            sound &= info.duality_gap < 1e-6 * max(10, len(self.sequence))
            if status == piqp.PIQP_SOLVED or (status == piqp.PIQP_MAX_ITER_REACHED and sound):
                return self.timing(solver.result.x, solver.result.z_u)
        return None

    def timing(self, solution: Floats, row_duals: Floats) -> Timing | None:
        line, sequence = self.timer.line, self.sequence
        values = np.clip(solution, self.lower, self.upper) * self.days
        duals = row_duals * (self.money / self.days)
        cycle, start = line.fixed_cycle or float(values[0]), values[: len(sequence)] * self.own
        if cycle <= 0:
            return None
        cover = start[self.next] - start + self.wraps * cycle
        cover[self.reman] = values[self.covers]
        earned = cover @ (line.margin[sequence] - line.holding[sequence] * cover / 2)
        profit = line.constant + float(earned - self.setup_cost) / cycle
        overlap = float(values[self.overlaps].sum()) / cycle
        if overlap <= _NO_OVERLAP:
            overlap = 0.0
        collection_price, must_price = np.zeros(len(sequence)), np.zeros(len(line))
        collection_price[self.next[self.reman]] = duals[self.return_rows]
        must_price[self.must] = duals[self.must_rows]
        return Timing(
            sequence=sequence,
            cycle=cycle,
            start=start,
            cover=cover,
            setup_days=self.setup_days,
            profit=profit,
            overlap=overlap,
            score=profit - self.timer.overlap_price * overlap,
            time_price=duals[: len(sequence)],
            collection_price=collection_price,
            must_price=must_price,
        )
