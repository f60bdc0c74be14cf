"""The Charts sheet. It holds its own data, so that it can be copied between workbooks whole."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from remanelsp.model.addresses import Area
from remanelsp.model.levels import stock_trace
from remanelsp.model.plan import Plan, Run
from remanelsp.model.words import figure
from remanelsp.report.page import (
    DAYS,
    INK,
    TEXT,
    Cell,
    Chart,
    Content,
    Page,
    Series,
    amounts,
    product_colours,
    result_page,
)
from remanelsp.report.profit import COSTS
from remanelsp.report.tables import runs_by_product

_WIDTH, _PRINTED_COLUMNS, _ROW_CM = 26.0, 15, 15 / 72 * 2.54
_MOST_ROWS, _MOST_RUNS, _MOST_EACH = 40, 160, 32  # a run needs three of a chart's 255 series
_MOST_LINES = 10


class _Board:
    """Stacks the charts down the sheet, and their data in columns to the right."""

    def __init__(self, page: Page) -> None:
        self.page, self._row, self._column, self._printed = page, 4, _PRINTED_COLUMNS + 2, 0
        page.put(2, [Cell("The figures behind the charts", "quiet")], self._column)

    def data(self, title: str, values: Sequence[Content], number_format: str = DAYS) -> Area:
        column = self._column
        self._column += 1
        self.page.cells[4, column] = Cell(title, "quiet", TEXT)
        for row, value in enumerate(values, 5):
            if value is not None:
                self.page.cells[row, column] = Cell(value, "quiet", number_format)
        self.page.widths[column] = 24 if number_format == TEXT else 15
        return 5, column, 4 + len(values), column

    def place(self, height: float) -> tuple[tuple[int, int], tuple[float, float]]:
        rows = round(height / _ROW_CM) + 1
        if self._row + rows - self._printed > 72:
            self._printed, self._row = self._row, self._row + 2
            self.page.breaks.append(self._printed)
        anchor, self._row = (self._row, 1), self._row + rows
        self.page.print_area = 1, 1, self._row, _PRINTED_COLUMNS
        return anchor, (_WIDTH, height)


def charts_page(plan: Plan) -> Page:
    page = result_page("Charts", "The line, the stock and the money over one cycle.")
    page.widths = dict.fromkeys(range(1, _PRINTED_COLUMNS + 1), 9.5)
    page.landscape = False
    board = _Board(page)
    page.charts = [_gantt(plan, board), _stock(plan, board), _money(plan, board)]
    return page


def _legible(runs: Sequence[Run]) -> Sequence[Run]:
    """As many of the first runs as one chart can show."""
    seen: Counter[str] = Counter()
    for count, run in enumerate(runs):
        seen[run.product] += 1
        if count == _MOST_RUNS or len(seen) > _MOST_ROWS or seen[run.product] > _MOST_EACH:
            return runs[:count]
    return runs


def _gantt(plan: Plan, board: _Board) -> Chart:
    runs, colours = _legible(plan.runs), product_colours(plan.problem)
    stretches: dict[str, list[float]] = defaultdict(list)  # wait, setup, production, wait, …
    for run in runs:
        own = stretches[run.product]
        own += (
            max(0, run.start_day - run.setup_days - sum(own)),
            run.setup_days,
            run.production_days,
        )
    names = [product.name for product in plan.problem.products if product.name in stretches]
    categories, series = board.data("Product", names, TEXT), []
    for k in range(max(map(len, stretches.values()))):
        values = [stretches[name][k] if k < len(stretches[name]) else None for name in names]
        title, colour = (("Wait", None), ("Setup", "404040"), ("Run", INK))[k % 3]
        points = {
            i: colours[n] for i, n in enumerate(names) if k % 3 == 2 and values[i] is not None
        }
        area = board.data(f"{title} {k // 3 + 1}", values)
        series.append(Series(area, colour, (4, area[1]), point_colours=points))
    end = runs[-1].start_day + runs[-1].production_days + runs[-1].idle_days
    part = (
        ""
        if len(runs) == len(plan.runs)
        else f", first {figure(end)} of {figure(plan.cycle_days)} days"
    )
    return Chart(
        "gantt",
        f"What the line makes (setups in dark grey){part}",
        *board.place(max(7.0, 3.5 + 0.62 * len(names))),
        series,
        categories,
        x_title="Working day",
        x_range=(0, end),
        format="General",
    )


def _stock(plan: Plan, board: _Board) -> Chart:
    colours, own = product_colours(plan.problem), runs_by_product(plan)
    made = [result for result in plan.products if result.served]
    dearest = sorted(made, key=lambda result: -result.holding_cost)[:_MOST_LINES]
    series = []
    for name in (result.product for result in made if result in dearest):
        days, units = zip(
            *stock_trace(plan.problem.product(name), own[name], plan.cycle_days), strict=True
        )
        x, y = board.data("Day", days), board.data(name, units, amounts(units))
        series.append(Series(y, colours[name], (4, y[1]), x))
    part = (
        ""
        if len(made) == len(dearest)
        else f" (the {len(dearest)} products that cost most to hold)"
    )
    return Chart(
        "lines",
        f"Stock over the cycle{part}",
        *board.place(10.5),
        series,
        x_title="Working day",
        y_title="Units",
        x_range=(0, plan.cycle_days),
        format=amounts(result.peak_stock for result in dearest),
    )


def _money(plan: Plan, board: _Board) -> Chart:
    labels, year = COSTS | {"lost_sale_penalty": "Lost-sale penalty"}, plan.settings.days_per_year
    totals = [sum(getattr(result, key) for result in plan.products) * year for key in labels]
    categories = board.data("Cost", list(labels.values()), TEXT)
    values = board.data("Per year", totals, amounts(totals))
    revenue = figure(sum(result.revenue for result in plan.products) * year)
    return Chart(
        "bars",
        f"Where the money goes each year, from revenue of {revenue}",
        *board.place(7.5),
        [Series(values, INK, (4, values[1]))],
        categories,
        format=amounts(totals),
    )
