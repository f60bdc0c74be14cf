"""Why there is no plan: proofs that none exists, and what stood in the way when none was found."""

import math
from collections.abc import Iterator

import numpy as np

from remanelsp.model.errors import NoPlanError
from remanelsp.model.words import at_least, figure, listing, quoted
from remanelsp.solver.bound.independent import upper_bound
from remanelsp.solver.line import Flags, Floats, Ints, Line
from remanelsp.solver.search.tour import cheap_tour
from remanelsp.solver.timing.timer import Timer

_EXACT = 1 + 1e-9


def require_possible(line: Line) -> None:
    """Raise NoPlanError if the limits provably leave no plan. Each test assumes the last passed."""
    for reasons in (_overload(line), _lots(line), _cycle(line), _crowding(line), _spoiling(line)):
        if found := list(reasons):
            raise NoPlanError("No plan exists. " + "\n".join(found), proven=True)


def upper_limit(line: Line, index: int) -> str:
    """The limit that caps a product's lot, with its value."""
    product = line.products[index]
    if product.max_lot and product.max_lot / product.demand <= line.longest[index]:
        return f'the Max lot of "{product.name}" ({figure(product.max_lot, 6)})'
    return f'the Shelf life of "{product.name}" ({figure(product.shelf_life_days or 0, 4)} days)'


def _min_lot(line: Line, index: int) -> str:
    product = line.products[index]
    return f'the Min lot of "{product.name}" ({figure(product.min_lot or 0, 6)})'


def cycle_limit(line: Line) -> str:
    name = "Fixed cycle" if line.fixed_cycle else "Longest cycle"
    return f"the {name} of {figure(line.max_cycle, 6)} days"


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def _largest(values: Floats, among: Flags) -> Ints:
    order = np.argsort(-values, kind="stable")
    return order[among[order]][:5]


def _overload(line: Line) -> Iterator[str]:
    if line.required_load * _EXACT < 1:
        return
    load = line.load * line.share
    heaviest = [f'"{line.products[i].name}" ({load[i]:.1%})' for i in _largest(load, line.required)]
    must = quoted(line.products[i].name for i in np.flatnonzero(line.must))
    yield (
        f"Regular demand{f', with Must make for {must},' if must else ''} needs "
        f"{line.required_load:.1%} of the line's time before any setup: "
        f"{max(0, line.required_load - 1):.1%} more than there is, and setups need time too. "
        f"The line is loaded most by {listing(heaviest)}. Lower demand, raise production rates "
        "or move a product to another line."
    )


def lot_conflict(line: Line, index: int) -> str | None:
    """Why no lot of this product can keep its own limits in the cycle, if so."""
    shortest, longest = line.shortest[index], line.longest[index]
    supply = line.share[index] * line.max_cycle
    if shortest > longest * _EXACT:
        most = figure(longest * line.products[index].demand, 6)
        return f"{_min_lot(line, index)} is above the {most} that {upper_limit(line, index)} allows"
    if shortest > supply * _EXACT:
        least = at_least(shortest / line.share[index])
        return f"{_min_lot(line, index)} needs a cycle of {least} days, above {cycle_limit(line)}"
    whole = line.fixed_cycle and line.required[index]
    if whole and math.ceil(supply / longest / _EXACT) * shortest > supply * _EXACT:
        return (
            f"no whole number of lots between {_min_lot(line, index)} and "
            f"{upper_limit(line, index)} adds up to the demand in {cycle_limit(line)}"
        )
    return None


def _lots(line: Line) -> Iterator[str]:
    for index in np.flatnonzero(line.required):
        if conflict := lot_conflict(line, int(index)):
            yield f"{_sentence(conflict)}. Change one of them."


def _cycle(line: Line) -> Iterator[str]:
    least = line.least_days[line.required].sum() / (1 - line.required_load)
    if least <= line.max_cycle * _EXACT:
        return
    advice = f"That takes at least {at_least(least)} days, and the lot limits add to it."
    if shortest := _quickest_cycle(line):
        proven = not line.order_matters or shortest <= least * (1 + 1e-6)
        which = "that fits" if proven else "found to fit"
        advice = f"The shortest cycle {which} is {at_least(shortest)} days."
    yield (
        f"{_sentence(cycle_limit(line))} is too short to set up and make every product that "
        f"must be made. {advice}"
    )


def _crowding(line: Line) -> Iterator[str]:
    capped = line.required & np.isfinite(line.longest)
    if not capped.any():
        return
    frequency = np.maximum(line.share / line.longest, 1 / line.max_cycle)
    if line.fixed_cycle:
        frequency = np.ceil(frequency * line.fixed_cycle / _EXACT) / line.fixed_cycle
    setups = line.least_days * frequency * line.required
    if (total := line.required_load + setups.sum()) > _EXACT:
        limits = [upper_limit(line, int(i)) for i in _largest(setups, capped)]
        limits += [cycle_limit(line)] * math.isfinite(line.max_cycle)
        yield (
            f"Small lots mean many setups: with {listing(limits)}, the line would need "
            f"{total:.1%} of its time. Raise the first of these, or shorten the setups."
        )


def _spoiling(line: Line) -> Iterator[str]:
    """Stock must outlast the longest of the other runs, and only a Shelf life caps stock.

    A Max lot does not: several small lots in a row build up as much as is needed.
    """
    run = (line.least_days + line.load * line.shortest) * line.required
    for index in np.flatnonzero(line.required & (line.share >= 1)):
        product = line.products[index]
        other = int(np.where(np.arange(len(line)) == index, 0, run).argmax())
        if not product.shelf_life_days or other == index or not line.required[other]:
            continue
        stock = product.shelf_life_days - (product.safety_stock or 0) / product.demand
        away = run[other] + line.least_days[index]
        if away > stock * _EXACT:
            lot = f" with {_min_lot(line, other)}" if line.shortest[other] else ""
            yield (
                f'The Shelf life of "{product.name}" leaves stock for {figure(stock)} '
                f'days, but making "{line.products[other].name}"{lot} and changing back takes '
                f"{figure(away)}. Loosen a limit, or shorten the setups."
            )


def limits_in_play(line: Line, sequence: Ints, timer: Timer) -> str:
    """The limits that bind where the sequence's runs overlap; all of them if that is unknown."""
    runs = np.bincount(sequence, minlength=len(line))
    upper, lower = (runs > 0) & np.isfinite(line.longest), (runs > 0) & (line.shortest > 0)
    cycle, must = math.isfinite(line.max_cycle), line.must
    least, _, most = timer.cycle_range(runs, 1.0, 1.0)
    if least > most:  # the numbers of runs clash, whatever their order
        upper &= line.required & (line.longest * np.maximum(runs, 1) / line.share < least)
        lower &= line.shortest * runs / line.share > most
        cycle, must = bool(line.fixed_cycle) or least > line.max_cycle, must & upper
    elif near := timer.step(sequence, timer.bound.profit):
        at_upper = np.bincount(sequence, near.cover > line.longest[sequence] * 0.999, len(line)) > 0
        at_lower = (
            np.bincount(sequence, near.cover < line.shortest[sequence] * 1.001, len(line)) > 0
        )
        cycle = near.cycle > line.max_cycle * 0.999
        if cycle or at_upper.any():
            upper, lower = at_upper, at_lower
    names = [cycle_limit(line)] * cycle
    names += [upper_limit(line, int(i)) for i in np.flatnonzero(upper)]
    names += [_min_lot(line, int(i)) for i in np.flatnonzero(lower)]
    names += [f'Must make for "{line.products[i].name}"' for i in np.flatnonzero(must)]
    return listing(names) or "the line's time"


def unfit(subject: str, sequence: Ints, timer: Timer, fix: str) -> NoPlanError:
    """For a given sequence that no timing can fit within the limits."""
    line = timer.line
    text = f"{subject} cannot keep {limits_in_play(line, sequence, timer)}, however it is timed."
    shortest = Timer(line.with_cycle(None), timer.bound).shortest_cycle(sequence)
    if shortest and shortest > line.max_cycle:
        text += f" Its shortest cycle is {at_least(shortest)} days."
    return NoPlanError(f"{text} {fix}")


def none_found(nearest: Ints, timer: Timer, max_runs: int) -> NoPlanError:
    line = timer.line
    text = (
        f"No plan was found, though one may exist. With at most {max_runs} runs a cycle, the "
        f"search could not keep {limits_in_play(line, nearest, timer)} together. Loosen one of "
        "these, or raise Most runs per cycle."
    )
    if (shortest := _quickest_cycle(line)) and shortest > line.max_cycle:
        text += f" The shortest cycle found to fit is {at_least(shortest)} days."
    return NoPlanError(text)


def _quickest_cycle(line: Line) -> float | None:
    """The shortest cycle found that makes each required product once."""
    line = line.with_cycle(None)
    tour: Ints = np.flatnonzero(line.required)
    if line.order_matters:
        tour = cheap_tour(line.setup_days, tour)
    return Timer(line, upper_bound(line)).shortest_cycle(tour)
