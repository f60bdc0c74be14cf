"""The cycle as orders see it: the state in which to join it, and what it makes things worth.

A *phase* is one of the cycle's runs, taken at the moment when its production starts.
"""

import numpy as np

from remanelsp.solver.line import Floats
from remanelsp.solver.orders import tuning
from remanelsp.solver.orders.situation import Situation

_ROUNDING = 1e-6


class Rhythm:
    """The cycle's runs as arrays, with each product's stock and returns at every phase."""

    def __init__(self, today: Situation) -> None:
        self.today, self.days = today, today.plan.cycle_days
        runs = [run for run in today.plan.runs if run.quantity > 0]
        self.product = np.array([today.index[run.product] for run in runs])
        demand, size = today.demand[self.product], today.nothing + 1
        self.start = np.array([run.start_day for run in runs])
        self.lot = np.array([run.quantity for run in runs]) / demand
        self.carried = np.array([run.stock_before for run in runs]) / demand

        counts = np.bincount(self.product, minlength=size)
        self.made = counts > 0
        self.gap = self.days / np.maximum(counts, 1)  # mean days between a product's runs
        self.cover = float(self.days * self.made.sum() / len(runs))  # the same, of all products
        self.served = np.bincount(self.product, self.lot, size) / self.days
        self.partly = today.remanufactured & (self.served < 1 - _ROUNDING)
        self.smallest = np.full(size, self.days)
        np.minimum.at(self.smallest, self.product, self.lot)

        ahead = max(
            tuning.LEAST_LOOKAHEAD_RUNS, tuning.LOOKAHEAD_RUNS_PER_PRODUCT * self.made.sum()
        )
        self.window = today.horizon + float(ahead) * self.days / len(runs)
        self.lasts, self.pile = self._states()
        self._set_prices()

    def __len__(self) -> int:
        return len(self.product)

    def _states(self) -> tuple[Floats, Floats]:
        """[phase, product]: the day on which its next lot is due, and the returns it needs now.

        Returns are counted as coming in at the pace at which the cycle uses them.
        """
        shape = len(self), self.today.nothing + 1
        lasts, pile = np.zeros(shape), np.zeros(shape)
        for product in np.flatnonzero(self.made):
            own = np.flatnonzero(self.product == product)
            done = own.searchsorted(np.arange(len(self)))
            due = self.start[own] + self.carried[own]
            lasts[:, product] = np.append(due, due[0] + self.days)[done] - self.start
            used = np.append(0.0, self.lot[own].cumsum())
            ends = self.start[own] + self.today.load[product] * self.lot[own]
            opening = (used[1:] - self.served[product] * ends).max()
            pile[:, product] = opening + self.served[product] * self.start - used[done]
        return lasts, pile

    def _set_prices(self) -> None:
        today, product, lot = self.today, self.product, self.lot
        line, size = today.line, today.nothing + 1
        before = np.roll(product, 1)
        stock_cost, holding = np.append(line.stock_cost, 0.0), np.append(line.holding, 0.0)
        held = holding[product] * lot**2 / 2 + stock_cost[product] * self.carried * lot
        setups = today.setup_cost[before, product]
        self.setup_cost = self._setup_costs(float(setups.sum()), float(held.sum()))
        costs = self.setup_cost[before, product] + held
        self.lot_cost = float(costs.mean()) or 1.0

        self.stock_cost = np.maximum(stock_cost, tuning.LEAST_HOLDING * self.unit_price)
        self.returns_holding = holding - stock_cost * (1 - today.load)
        self.holding = self.stock_cost * (1 - today.load) + self.returns_holding
        costs += (self.holding - holding)[product] * lot**2 / 2
        # A day of cover earns what it costs in the cycle, so plans of any length can be compared.
        self.credit = np.bincount(product, costs, size) / np.maximum(
            self.served * self.days, _ROUNDING * self.cover * ~self.made
        )
        # Some stretches of the cycle are dearer than others. This is what each phase is ahead by.
        surplus = costs - self.credit[product] * lot
        self.paid = surplus.cumsum() - surplus + self.setup_cost[before, product]

        weight = today.demand / today.demand[self.made].mean() + tuning.LEAST_WEIGHT
        self.urgency = weight * self.unit_price
        # Scarce returns that wait are used later, so their margin is not lost with them.
        waiting = tuning.UNUSED_RETURNS_PRICE * np.maximum(self.credit, self.holding * self.gap)
        margin = np.maximum(np.append(line.margin, 0.0), waiting)
        self.lost_sale = np.where(self.partly, waiting, margin) * (self.made & today.remanufactured)

    @property
    def unit_price(self) -> float:
        """One lot cost, for a cover of stock over a cover of time."""
        return self.lot_cost / self.cover**2

    def _setup_costs(self, setups: float, held: float) -> Floats:
        """Setup costs at which the cycle's length is the best one, where it was not left free.

        Otherwise the orders would drift from a Fixed cycle to the rhythm that it was set against.
        """
        settings, costs = self.today.plan.settings, self.today.setup_cost
        limit = settings.fixed_cycle_days or settings.max_cycle_days or np.inf
        if setups and self.days < limit * (1 - _ROUNDING):
            return costs
        if setups > held > 0:
            return costs * (held / setups)
        return costs + max(0.0, held - setups) / len(self)
