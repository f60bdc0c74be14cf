"""The Schedule, Timing, Alternatives and Columns read sheets."""

from collections import defaultdict
from statistics import median

from remanelsp.model.plan import Plan, Run
from remanelsp.model.reading import Reading
from remanelsp.model.words import figure
from remanelsp.report.page import (
    DAYS,
    SHARE,
    TEXT,
    WHOLE,
    Cell,
    Column,
    Content,
    Page,
    amounts,
    product_cells,
    result_page,
)

_MOMENT, _FINE = "ddd yyyy-mm-dd hh:mm", "#,##0.000"
_TOP = 4


def runs_by_product(plan: Plan) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = defaultdict(list)
    for run in plan.runs:
        runs[run.product].append(run)
    return runs


def _quantities(plan: Plan) -> str:
    return WHOLE if median(run.quantity for run in plan.runs) >= 100 else "#,##0.0"


def schedule_page(plan: Plan) -> Page:
    dated, names = plan.runs[0].start is not None, product_cells(plan.problem)
    page = result_page("Schedule", f"Repeats every {figure(plan.cycle_days, 4)} working days.")
    page.put(3, [Cell("It assumes the opening stock on the Timing sheet.", "quiet")])
    titles = "Setup starts", "Start", "End"
    times = [
        Column(title, _MOMENT) if dated else Column(f"{title} (day)", DAYS) for title in titles
    ]

    def moments(run: Run) -> tuple[Content, ...]:
        if dated:
            return run.setup_start, run.start, run.end
        setup = max(0.0, run.start_day - run.setup_days)
        return setup, run.start_day, run.start_day + run.production_days

    page.widths = {2: 16} | dict.fromkeys(range(3, 7), 13.0)
    page.table(
        _TOP,
        [
            Column("Order", "0"),
            Column("Product", TEXT),
            *times,
            Column("Quantity", _quantities(plan)),
        ],
        ([n, names[r.product], *moments(r), r.quantity] for n, r in enumerate(plan.runs, 1)),
    )
    page.frozen, page.repeated_row, page.landscape = (_TOP + 1, 1), _TOP, False
    return page


def timing_page(plan: Plan) -> Page:
    page = result_page("Timing", "Times are working days; day 0 is the first setup.")
    names, own, units = product_cells(plan.problem), runs_by_product(plan), _quantities(plan)
    page.widths = dict.fromkeys(range(1, 11), 12.0)
    page.put(_TOP, [Cell("Each product", "heading")])
    columns = [
        Column("Product", TEXT),
        Column("Runs per cycle", WHOLE),
        *(Column(f"{size} lot", units) for size in ("Smallest", "Average", "Largest")),
        Column("Demand served", SHARE),
        Column("Peak stock", units),
        Column("Opening stock", units, "Finished units that must be in stock on day 0."),
        Column("Opening returns", units, "Returns that must be in stock on day 0."),
    ]
    rows: list[list[Content | Cell]] = []
    for product, result in zip(plan.problem.products, plan.products, strict=True):
        lots = [run.quantity for run in own[product.name]]
        sizes = (min(lots), sum(lots) / len(lots), max(lots)) if lots else (None,) * 3
        returns = result.opening_returns if product.remanufactured else None
        stock = result.peak_stock, result.opening_stock, returns
        rows.append([names[product.name], result.runs, *sizes, result.served, *stock])
    top = page.table(_TOP + 1, columns, rows) + 2
    page.put(top, [Cell("Each run", "heading")])
    columns = [
        Column("Product", TEXT),
        Column("Order", "0"),
        Column("Setup (days)", _FINE),
        Column("Start (day)", _FINE),
        Column("Production t (days)", _FINE),
        Column("Idle u (days)", _FINE, "From the end of this run to the next setup."),
        Column("Collection t̄ (days)", _FINE, "How long returns are collected before the run."),
        Column("Collection starts (day)", _FINE, "Before day 0 means in the previous cycle."),
        Column("Quantity", units),
    ]
    rows = []
    for order, run in enumerate(plan.runs, 1):
        collection: tuple[Content, ...] = None, None
        if plan.problem.product(run.product).remanufactured:
            collection = run.collection_days, run.start_day - run.collection_days
        days = run.setup_days, run.start_day, run.production_days, run.idle_days
        rows.append([names[run.product], order, *days, *collection, run.quantity])
    page.table(top + 1, columns, rows)
    page.repeated_row = top + 1
    page.landscape = False
    return page


def alternatives_page(plan: Plan) -> Page:
    about = "Shorter cycles, and what they give up."
    if plan.method != "auto":
        about = "Method auto, with no Own sequence, lists shorter cycles here."
    page, year = result_page("Alternatives", about), plan.settings.days_per_year
    options = [(a.runs, a.cycle_days, a.profit_per_day) for a in plan.alternatives]
    losses = [(plan.profit_per_day - profit) * year for _, _, profit in options]
    rows: list[list[Content | Cell]] = [
        [runs, cycle, profit * year, loss, f"Most runs per cycle = {runs}"]
        for (runs, cycle, profit), loss in zip(options, losses, strict=True)
    ]
    columns = [
        Column("Runs per cycle", WHOLE),
        Column("Cycle (working days)", DAYS),
        Column("Profit per year", amounts([plan.profit_per_day * year])),
        Column("Gives up per year", amounts(losses)),
        Column("Setting that selects it", TEXT),
    ]
    chosen = len(plan.runs), plan.cycle_days, plan.profit_per_day * year, 0, "This plan"
    page.widths = dict.fromkeys(range(1, 5), 14.0) | {5: 28}
    last = page.table(_TOP, columns, rows, chosen)
    if rows:
        note = (
            "Solve again with that setting. The search then spends all its effort on that size, "
            "so the plan earns at least what is shown here."
        )
        page.paragraph(last + 2, Cell(note, "note"), len(columns))
    page.landscape = False
    return page


def reading_page(reading: Reading) -> Page:
    page = result_page("Columns read", "How each column of the input was understood.")
    columns = [Column("Where", TEXT), Column("Header", TEXT), Column("Read as", TEXT)]
    page.table(_TOP, columns, reading.columns)
    return page
