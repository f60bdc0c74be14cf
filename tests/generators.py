"""Seeded problems with awkward figures, changeovers and limits, for tests and benchmarks."""

import math
import random
from dataclasses import replace

from remanelsp import Changeover, Problem, Product, Settings


def awkward(seed, count=None):
    """Figures over many orders of magnitude, with zeros, shared sources and floods of returns."""
    rng = random.Random(seed)
    count = count or rng.randint(1, 7)
    money, units, days = (10 ** rng.uniform(-2, 3) for _ in range(3))
    days = days**0.4 / 3

    def spread(low, high, zero=0.0):
        return 0.0 if rng.random() < zero else math.exp(rng.uniform(math.log(low), math.log(high)))

    products, load, left = [], rng.uniform(0.2, 0.97), {}
    weights = [spread(1, 20) for _ in range(count)]
    for i, weight in enumerate(weights):
        demand, price = units * spread(10, 1000), money * spread(0.5, 20, 0.05)
        returns = {}
        if left and rng.random() < 0.5:
            source = rng.choice(sorted(left))
            fraction = left[source] * rng.choice([0, 0.1, 0.4, 0.4, 0.9, 1])
            left[source] -= fraction
            returns = {
                "source": source,
                "return_fraction": fraction,
                "consumption": spread(1, 2),
                "acquisition_cost": price * spread(0.05, 2, 0.1),
                "batch_acquisition_cost": money * units * spread(1, 100, 0.2),
                "raw_holding_cost": money * spread(1e-4, 1e-2, 0.2) / days,
            }
        else:
            left[f"P{i}"] = 1.0
        share = min(0.98, load * weight / sum(weights) * (2 if returns else 1))
        products.append(
            Product(
                f"P{i}",
                demand=demand * (i == 0 or rng.random() > 0.05),
                production_rate=demand / share,
                setup_cost=money * units * days * spread(5, 500, 0.15),
                setup_days=days * spread(0.02, 1, 0.15),
                holding_cost=money * spread(1e-4, 1e-2, 0.1) / days,
                price=price,
                unit_cost=price * spread(0.1, 0.7, 0.6),
                **returns,
            )
        )
    return Problem(products), Settings(lost_sale_penalty=rng.choice([0, 0.3, 1]))


def with_changeovers(problem, seed, share=0.7):
    """Most pairs get from a fifth to three times the later product's own setup."""
    rng = random.Random(seed)
    changeovers = [
        Changeover(
            a.name, b.name, b.setup_days * rng.uniform(0.2, 3), b.setup_cost * rng.uniform(0.2, 3)
        )
        for a in problem.products
        for b in problem.products
        if a is not b and rng.random() < share
    ]
    return Problem(problem.products, changeovers)


def with_families(problem, seed, families=3):
    """Leaving a family costs about twice a typical setup on top; staying in it, a third."""
    rng = random.Random(seed)
    products = [
        replace(
            p, family=f"F{i % families}", setup_days=p.setup_days / 3, setup_cost=p.setup_cost / 3
        )
        for i, p in enumerate(problem.products)
    ]
    names = sorted({p.family for p in products})
    changeovers = [
        Changeover(a, b, rng.uniform(0.3, 0.9), rng.uniform(300, 900))
        for a in names
        for b in names
        if a != b
    ]
    return Problem(products, changeovers)


def with_planted_tour(problem, seed):
    """One hidden order is cheap, and every other changeover is dear. Returns it too."""
    rng = random.Random(seed)
    tour = [p.name for p in problem.products]
    rng.shuffle(tour)
    cheap = set(zip(tour, tour[1:] + tour[:1], strict=True))
    changeovers = [
        Changeover(
            a, b, *((0.05, 20) if (a, b) in cheap else (rng.uniform(1, 2), rng.uniform(2e3, 4e3)))
        )
        for a in tour
        for b in tour
        if a != b
    ]
    return Problem(problem.products, changeovers), tuple(tour)


def with_limits_around(plan, seed, slack=1.02, share=0.4):
    """Limits that the given plan keeps, some only just, so that a plan is known to exist."""
    rng, products = random.Random(seed), []
    for product, result in zip(plan.problem.products, plan.products, strict=True):
        lots = [run.quantity for run in plan.runs if run.product == product.name]
        limits = {}
        if lots and min(lots) > 0:
            age = max(lots) * (1 / product.demand - 1 / product.production_rate)
            options = {"min_lot": min(lots) / slack, "max_lot": max(lots) * slack}
            options["shelf_life_days"] = age * slack
            limits = {key: value for key, value in options.items() if rng.random() < share}
            supply = plan.problem.return_rate(product) / product.consumption / product.demand
            if product.remanufactured and result.served >= min(1, supply) - 1e-9:
                limits["must_make"] = rng.random() < 0.5
        products.append(replace(product, **limits))
    cycle = rng.choice(
        [{}, {"fixed_cycle_days": plan.cycle_days}, {"max_cycle_days": plan.cycle_days * slack}]
    )
    settings = replace(plan.settings, method="auto", sequence=(), **cycle)
    return Problem(products, plan.problem.changeovers), settings
