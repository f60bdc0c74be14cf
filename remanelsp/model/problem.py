"""What is to be planned: the products of one line and the changeovers between them.

Time is in working days throughout. Docstrings give the symbols of docs/model.md.
"""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from remanelsp.model import checks
from remanelsp.model.errors import Fault, InputError
from remanelsp.model.fields import CHANGEOVER_FIELDS


@dataclass(frozen=True)
class Product:
    """A regular product, or one made from returns: its `source`'s, or `returns_per_day`."""

    name: str
    _: KW_ONLY
    demand: float  # d, units a day
    production_rate: float  # p, units a day
    setup_cost: float = 0.0  # a
    setup_days: float = 0.0  # s
    holding_cost: float  # h, per unit per day
    price: float = 0.0  # σ
    source: str | None = None
    return_fraction: float = 0.0  # ξ, of the source's demand
    consumption: float = 1.0  # λ, returns per unit made
    acquisition_cost: float = 0.0  # α, per return
    batch_acquisition_cost: float = 0.0  # β, per run
    raw_holding_cost: float = 0.0  # h̄, per return per day
    unit_cost: float = 0.0  # c
    min_lot: float | None = None
    max_lot: float | None = None
    shelf_life_days: float | None = None
    must_make: bool = False
    family: str | None = None
    code: str | None = None  # for orders
    returns_per_day: float | None = None  # r, where the returns come from no product on this line
    stock_on_hand: float | None = None
    returns_on_hand: float | None = None
    safety_stock: float | None = None  # units
    demand_deviation: float | None = None  # standard deviation of one day's demand
    lot_multiple: float | None = None
    # The shelf life as it was typed, where that was in calendar time. Only warnings use it.
    shelf_life_calendar_days: float | None = field(default=None, compare=False)

    @property
    def remanufactured(self) -> bool:
        return self.source is not None or bool(self.returns_per_day)


@dataclass(frozen=True)
class Changeover:
    """The setup between two products or families. None keeps the later product's own figure."""

    before: str
    after: str
    setup_days: float | None = None
    setup_cost: float | None = None


@dataclass(frozen=True)
class Problem:
    """Raises InputError, with every fault, unless the products and changeovers are valid."""

    products: tuple[Product, ...]
    changeovers: tuple[Changeover, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "products", tuple(self.products))
        object.__setattr__(self, "changeovers", tuple(self.changeovers))
        if faults := [Fault(message) for message in self._faults()]:
            raise InputError(faults)

    def _faults(self) -> Iterator[str]:
        if not self.products:
            yield "There are no products. Add at least one."
        for index, _, message in checks.product_findings([vars(p) for p in self.products]):
            yield f'Product "{self.products[index].name}": {message}'
        known = {p.name for p in self.products} | {p.family for p in self.products if p.family}
        for changeover in self.changeovers:
            for column in CHANGEOVER_FIELDS:
                value = getattr(changeover, column.key)
                if column.numeric:
                    fault = checks.range_fault(column, value)
                else:
                    fault = checks.unknown_name(column.name, value, known, "product or family")
                if fault:
                    yield f"Changeovers: {fault}"
        if len(self._listed) < len(set(self.changeovers)):
            yield "Changeovers: a pair is listed twice with different figures. Keep one."

    @cached_property
    def _by_name(self) -> dict[str, Product]:
        return {product.name: product for product in self.products}

    @cached_property
    def _listed(self) -> dict[tuple[str, str], Changeover]:
        return {(c.before, c.after): c for c in self.changeovers}

    @property
    def priced(self) -> bool:
        """False where no product has a price, so that a plan has a cost and no profit."""
        return any(product.price for product in self.products)

    def product(self, name: str) -> Product:
        return self._by_name[name]

    def return_rate(self, product: Product) -> float:
        """r, the returns a day that come back for this product."""
        if product.source is None:
            return product.returns_per_day or 0.0
        return product.return_fraction * self.product(product.source).demand

    def setup(self, before: Product, after: Product) -> tuple[float, float]:
        """The days and cost of changing over, from the most specific pair that is listed.

        A product that follows itself is not changed over for nothing: an entry of zeros, like
        the diagonal of a matrix, leaves it its own setup.
        """
        pairs = (
            (before.name, after.name),
            (before.family, after.name),
            (before.name, after.family),
            (before.family, after.family),
        )
        for first, second in pairs:
            listed = self._listed.get((first or "", second or ""))
            if listed and (before.name != after.name or listed.setup_days or listed.setup_cost):
                return (
                    after.setup_days if listed.setup_days is None else listed.setup_days,
                    after.setup_cost if listed.setup_cost is None else listed.setup_cost,
                )
        return after.setup_days, after.setup_cost
