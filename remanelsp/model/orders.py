"""Orders from today's stock. Day 0 is now, and days are working days, on which demand runs."""

from dataclasses import dataclass
from datetime import datetime

Span = tuple[float, float]  # from day, to day


@dataclass(frozen=True, kw_only=True)
class Order:
    """A setup and the production after it. Either may pause for downtime and go on after it."""

    product: str
    setup_days: float  # of work, without any pause
    setup_start_day: float
    start_day: float  # of production
    end_day: float
    quantity: float
    returns: float  # to pull
    setup_start: datetime | None = None  # these three need a start date
    start: datetime | None = None
    end: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Shortage:
    """A stretch in which a regular product is out of stock. The backlog is made up later."""

    product: str
    from_day: float
    to_day: float
    units: float  # the deepest backlog within the horizon
    start: datetime | None = None  # these two need a start date
    end: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Projection:
    """A product's stock from now to the horizon: (day, units) at each corner. Backlog is < 0."""

    product: str
    stock: tuple[tuple[float, float], ...]
