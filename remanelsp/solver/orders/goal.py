"""What the orders must have made by the time that the cycle takes over."""

import numpy as np

from remanelsp.solver.line import Floats, Ints
from remanelsp.solver.orders import tuning
from remanelsp.solver.orders.rhythm import Rhythm
from remanelsp.solver.orders.situation import Situation


class Goal:
    """Today's situation beside the cycle that it is to lead into."""

    def __init__(self, today: Situation) -> None:
        self.today, self.rhythm = today, Rhythm(today)
        rhythm = self.rhythm
        self.run_out = today.stock - today.safety  # the day on which a first lot is due
        self.needed = rhythm.made & (self.run_out < rhythm.window)
        self.scarce = rhythm.partly & (rhythm.served > today.inflow * (1 - 1e-6))
        self.distance, self.delay = self.match(self.run_out, today.set_up_for)

        # A product that the cycle serves in part is made at the cycle's pace, from `supply` today.
        self.pace = np.where(rhythm.partly, rhythm.served, today.inflow)
        nearest = int(self.distance.argmin())
        paced = rhythm.pile[nearest] - rhythm.served * self.delay[nearest]
        self.supply = np.where(rhythm.partly & ~self.scarce, paced, today.returns)

    def match(self, run_out: Floats, set_up_for: int = -1) -> tuple[Floats, Floats]:
        """For each phase: how far these stocks are from it in lot costs, and its best day."""
        today, rhythm = self.today, self.rhythm
        phases, product = np.arange(len(rhythm)), rhythm.product
        # The day on which each product would like each phase to fall.
        wish = run_out - rhythm.lasts
        by_returns = (rhythm.pile - today.returns) / today.inflow
        wish = np.where(self.scarce, np.maximum(wish, by_returns), wish)
        weight = rhythm.holding * rhythm.served**2 * (self.scarce | ~rhythm.partly)
        weight = np.tile(weight, (len(rhythm), 1))
        going_on = product == set_up_for
        weight[phases[going_on], set_up_for] = 0

        earliest = today.setup_days[today.nothing, product]
        earliest = np.where(going_on, -today.load[product] * rhythm.lot, earliest)
        delay = np.maximum(_median(wish, weight * rhythm.gap), earliest)
        if going_on.any():
            # A run that began before today has added to its stock since.
            own, load = wish[going_on, set_up_for], today.load[set_up_for]
            begun = -np.maximum(own, 0) * load / (1 - load)
            wish[going_on, set_up_for] = np.where(delay[going_on] < 0, begun, own)
            weight[going_on, set_up_for] = rhythm.holding[set_up_for] * ~rhythm.partly[set_up_for]
        off = np.minimum(wish - delay[:, None], rhythm.gap * tuning.FAR_OFF)
        return (weight * off**2).sum(axis=1) / 2 / rhythm.lot_cost, delay

    def joining(self, end: Floats, phase: Ints) -> tuple[Floats, Floats]:
        """[draft, product]: the day until which stock must last, and the total that returns allow.

        The second leaves the cycle its returns. It binds only products that are served in part.
        """
        rhythm, end = self.rhythm, end[:, None]
        allowed = self.supply + self.pace * end - rhythm.pile[phase]
        return end + rhythm.lasts[phase] + self.today.safety, np.where(
            rhythm.partly, allowed, np.inf
        )


def _median(values: Floats, weights: Floats) -> Floats:
    """Of each row. A row without weight gives 0."""
    order = values.argsort(axis=1, kind="stable")
    running = np.take_along_axis(weights, order, axis=1).cumsum(axis=1)
    middle = (running >= running[:, -1:] / 2).argmax(axis=1)
    rows = np.arange(len(values))
    return np.where(running[:, -1] > 0, values[rows, order[rows, middle]], 0.0)
