"""Plant-like problems whose limits are planted around a random schedule, so that a plan exists.

The solver has no part in making them. Any order of lots that meets demand and fits the line can be
run, given enough stock and returns in hand, so the schedules carry both from run to run.
"""

import math
import random
from dataclasses import dataclass, replace
from itertools import pairwise

from remanelsp import Changeover, Problem, Product, Settings

TRAITS = ("slow movers", "free setups", "tiny holding costs", "families", "narrow lots")
# A product with round figures, for planting limits that can be checked by arithmetic.
PLAIN = Product(
    "A",
    demand=100,
    production_rate=1000,
    setup_cost=50,
    setup_days=0.1,
    holding_cost=0.01,
    price=10,
)


@dataclass(frozen=True)
class Lot:
    product: str
    start_day: float
    end_day: float
    quantity: float


@dataclass(frozen=True)
class Planted:
    problem: Problem
    settings: Settings
    traits: tuple[str, ...]
    lots: tuple[Lot, ...]
    cycle_days: float
    profit_per_day: float
    lot_cost_per_day: float  # the schedule's own setup and holding cost

    @property
    def sequence(self):
        return tuple(lot.product for lot in self.lots)


def planted(seed, count=None, slack=None):
    """Seeds take the traits in turn, and some of the others too.

    `slack` is how far outside the schedule's figures the limits lie. With 1 they touch them, and
    narrow lots are fixed batches.
    """
    rng = random.Random(seed)
    traits = tuple(t for i, t in enumerate(TRAITS) if i == seed % len(TRAITS) or rng.random() < 0.2)
    count = count or rng.randint(2, 10)
    slack = slack or rng.choice([1.02, 1.05, 1.05, 1.2])
    problem = _plant(rng, count, traits)
    sequence = _sequence(rng, problem, traits)
    lots, cycle = _schedule(rng, problem, sequence, even="narrow lots" in traits)
    problem = _costed(rng, problem, sequence, cycle, traits)
    products = [_limited(rng, problem, p, lots, cycle, slack, traits) for p in problem.products]
    problem = Problem(products, problem.changeovers)
    limit = rng.choice([{}, {}, {}, {"fixed_cycle_days": cycle}, {"max_cycle_days": cycle * slack}])
    margin, lot_cost = _earnings(problem, lots, cycle)
    return Planted(problem, Settings(**limit), traits, lots, cycle, margin - lot_cost, lot_cost)


def _spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _plant(rng, count, traits):
    """Products with their rates, prices and setup times. Setup costs wait for the schedule."""
    weights = [_spread(rng, 1, 12) for _ in range(count)]
    if "slow movers" in traits:
        for i in rng.sample(range(count), max(1, count // 3)):
            weights[i] /= _spread(rng, 10, 100)
    load, products, sources = rng.uniform(0.3, 0.88), [], []
    for i, weight in enumerate(weights):
        rate, price = _spread(rng, 2000, 30000), _spread(rng, 2, 150)
        yearly = _spread(rng, 0.1, 0.35)
        if "tiny holding costs" in traits and rng.random() < 0.7:
            yearly /= _spread(rng, 30, 1000)
        product = Product(
            f"P{i}",
            demand=rate * load * weight / sum(weights),
            production_rate=rate,
            setup_days=_spread(rng, 0.02, 0.5),
            holding_cost=price * yearly / 240,
            price=price,
            unit_cost=price * rng.uniform(0.3, 0.7),
            family=f"F{rng.randrange(3)}" if "families" in traits else None,
        )
        if sources and rng.random() < 0.25:
            product = _remanufactured(rng, product, sources.pop(rng.randrange(len(sources))))
        else:
            sources.append(product)
        products.append(product)
    families = sorted({product.family for product in products if product.family})
    pairs = [(a, b) for a in families for b in families if a != b]
    return Problem(products, [Changeover(a, b, rng.uniform(0.3, 0.9)) for a, b in pairs])


def _remanufactured(rng, product, source):
    consumption = rng.choice([1, 1, 1.2, 2])
    wanted = product.demand * consumption * _spread(rng, 0.3, 2)
    return replace(
        product,
        name=product.name.replace("P", "R"),
        source=source.name,
        return_fraction=min(0.9, wanted / source.demand),
        consumption=consumption,
        unit_cost=product.unit_cost / 3,
        acquisition_cost=product.price * rng.uniform(0.05, 0.25),
        raw_holding_cost=product.holding_cost / 3,
    )


def _supply(problem, product):
    """Units a day that can be made and sold."""
    if not product.remanufactured:
        return product.demand
    return min(product.demand, problem.return_rate(product) / product.consumption)


def _sequence(rng, problem, traits):
    """Busy products run more often. Runs are roughly spread, or now and then anywhere."""
    loads = {p.name: _supply(problem, p) / p.production_rate for p in problem.products}
    most = rng.randint(6, 14) if "slow movers" in traits else rng.randint(2, 6)
    disorder = rng.choice([0.1, 0.3, 0.3, 2])
    places = []
    for name, load in loads.items():
        runs = max(1, round(most * math.sqrt(load / max(loads.values())) * rng.uniform(0.6, 1.1)))
        offset = rng.random()
        places += [((k + offset + rng.gauss(0, disorder)) / runs % 1, name) for k in range(runs)]
    return [name for _, name in sorted(places)]


def _setups(problem, sequence):
    products = [problem.product(name) for name in sequence]
    return [problem.setup(products[k - 1], product) for k, product in enumerate(products)]


def _schedule(rng, problem, sequence, even):
    """Lots that add up to each product's supply, with the spare time scattered between them."""
    setup_days = [days for days, _ in _setups(problem, sequence)]
    spare = 1 - sum(_supply(problem, p) / p.production_rate for p in problem.products)
    cycle = sum(setup_days) / spare * _spread(rng, 1.03, 3)
    sizes = [1.0 if even else rng.uniform(0.6, 1.4) for _ in sequence]
    pauses = [rng.random() ** 2 for _ in sequence]
    idle = (cycle * spare - sum(setup_days)) / sum(pauses)
    lots, clock = [], 0.0
    for name, days, size, pause in zip(sequence, setup_days, sizes, pauses, strict=True):
        product = problem.product(name)
        total = sum(s for other, s in zip(sequence, sizes, strict=True) if other == name)
        quantity = _supply(problem, product) * cycle * size / total
        start = clock + days
        lots.append(Lot(name, start, start + quantity / product.production_rate, quantity))
        clock = lots[-1].end_day + idle * pause
    return tuple(lots), cycle


def _costed(rng, problem, sequence, cycle, traits):
    """Setup costs at which the schedule's lots are within sight of the economic ones."""
    if "free setups" in traits:
        return problem
    products = []
    for product in problem.products:
        cover = cycle / sequence.count(product.name) * _spread(rng, 0.4, 1.6)
        usual_holding = product.price * 0.2 / 240
        cost = usual_holding * _supply(problem, product) * cover**2 / 2
        products.append(replace(product, setup_cost=cost))
    dearest = max(product.setup_cost for product in products)
    changeovers = [replace(c, setup_cost=dearest * rng.uniform(1, 2)) for c in problem.changeovers]
    return Problem(products, changeovers)


def _limited(rng, problem, product, lots, cycle, slack, traits):
    sizes = [lot.quantity for lot in lots if lot.product == product.name]
    if not product.remanufactured and rng.random() < 0.1:
        product = replace(product, safety_stock=product.demand * rng.uniform(0.5, 3))
    peak = _stock(product, lots, cycle)[1] + (product.safety_stock or 0)
    options = {
        "min_lot": min(sizes) / slack,
        "max_lot": max(sizes) * slack,
        "shelf_life_days": peak / product.demand * slack,
    }
    chosen = {key for key in options if rng.random() < 0.35}
    if "narrow lots" in traits and rng.random() < 0.8:
        chosen |= {"min_lot", "max_lot"}
    if "slow movers" in traits and len(sizes) == 1:
        chosen.add("min_lot")
    must_make = product.remanufactured and rng.random() < 0.3
    return replace(product, must_make=must_make, **{key: options[key] for key in chosen})


def _stretches(product, lots, cycle):
    """The cycle as (days, whether the product is being made)."""
    own = [lot for lot in lots if lot.product == product.name]
    corners = [0.0, *(day for lot in own for day in (lot.start_day, lot.end_day)), cycle]
    return [(end - start, k % 2 == 1) for k, (start, end) in enumerate(pairwise(corners))]


def _level(steps):
    """The area and peak of the lowest level that repeats through steps of (days, slope)."""
    level = 0.0
    for _ in range(2):  # the first pass finds the level at which the cycle opens
        area, peak = 0.0, level
        for days, slope in steps:
            lasts = days if slope >= 0 else min(days, level / -slope)
            area += lasts * (level + slope * lasts / 2)
            level = max(0.0, level + slope * lasts)
            peak = max(peak, level)
    return area, peak


def _stock(product, lots, cycle):
    rate, demand = product.production_rate, product.demand
    stretches = _stretches(product, lots, cycle)
    return _level([(days, rate - demand if on else -demand) for days, on in stretches])


def _returns_area(problem, product, lots, cycle):
    """Followed backward in time, so that returns are taken in as late as they can be."""
    use, inflow = product.consumption * product.production_rate, problem.return_rate(product)
    stretches = reversed(_stretches(product, lots, cycle))
    return _level([(days, use - inflow if on else -inflow) for days, on in stretches])[0]


def _earnings(problem, lots, cycle):
    """A day's margin, after the default lost-sale penalty, and its setup and holding cost."""
    margin = 0.0
    cost = sum(cost for _, cost in _setups(problem, [lot.product for lot in lots]))
    for product in problem.products:
        sold = _supply(problem, product)
        returns = product.acquisition_cost * product.consumption
        margin += (product.price - product.unit_cost - returns) * sold
        margin -= product.price * (product.demand - sold)
        margin -= product.holding_cost * (product.safety_stock or 0)
        cost += product.holding_cost * _stock(product, lots, cycle)[0]
        if product.remanufactured:
            cost += product.raw_holding_cost * _returns_area(problem, product, lots, cycle)
    return margin, cost / cycle
