"""The Profit sheet. Its rows keep their places from one solve to the next, for users' formulas."""

from remanelsp.model.plan import Plan
from remanelsp.report.page import (
    DAYS,
    SHARE,
    TEXT,
    WHOLE,
    Cell,
    Column,
    Content,
    Page,
    Style,
    amounts,
    product_cells,
    result_page,
    wrapped_lines,
)

COSTS = {
    "unit_cost": "Unit costs",
    "setup_cost": "Setups",
    "holding_cost": "Holding stock",
    "acquisition_cost": "Buying returns",
    "raw_holding_cost": "Holding returns",
}
METHODS = {
    "auto": "auto",
    "cc": "common cycle (cc)",
    "ga": "genetic algorithm (ga)",
    "jp": "junction-point search (jp)",
    "own": "your own sequence",
}
_MONEY = {
    "revenue": "Revenue",
    **COSTS,
    "operating_profit": "Operating profit",
    "lost_sale_penalty": "Lost-sale penalty",
    "profit": "Profit",
}
_LAST = len(_MONEY) + 2
_NOTES_ROW, _TABLE_ROW, _NOTE_LINES = 17, 20, 12

Headline = tuple[str, float | None, str, str]  # label, value, number format, remark


def headlines(plan: Plan) -> list[Headline]:
    year, profit = plan.settings.days_per_year, plan.profit_per_day

    def yearly(label: str, daily: float | None, remark: str, otherwise: str = "") -> Headline:
        if daily is None:
            return label, None, WHOLE, otherwise
        value = round(daily * year, 6) + 0.0
        return label, value, WHOLE if abs(value) >= 100 or not value else DAYS, remark

    common, gap = plan.common_cycle_profit_per_day, plan.gap
    share = (
        f": {gap:.2%} of the setup and holding cost, the part that a schedule controls"
        if gap
        else ""
    )
    weeks = plan.cycle_days / plan.settings.days_per_week
    setups = sum(run.setup_days for run in plan.runs) / plan.cycle_days
    in_order = ", in order of name" * bool(plan.problem.changeovers)
    return [
        ("Profit per day", profit, DAYS, "After the lost-sale penalty."),
        yearly("Profit per year", profit, f"In {year:g} working days."),
        (
            "Cycle (working days)",
            plan.cycle_days,
            DAYS,
            f"The schedule repeats every {weeks:.1f} weeks.",
        ),
        ("Runs per cycle", len(plan.runs), WHOLE, f"Method: {METHODS[plan.method]}."),
        (
            "Line load",
            plan.load,
            SHARE,
            f"Producing {plan.load - setups:.1%} of the time, setting up {setups:.1%}.",
        ),
        yearly(
            "Gain over once a cycle, per year",
            None if common is None else profit - common,
            f"Against making each product once a cycle{in_order}.",
            "Making each product once a cycle would break a limit.",
        ),
        yearly(
            "Most any plan could still gain, per year",
            max(0.0, plan.bound_per_day - profit),
            "A proven limit, but a loose one: it takes every changeover at its cheapest."
            if plan.problem.changeovers
            else f"A proven limit{share}.",
        ),
        yearly(
            "Operating profit per year",
            plan.operating_profit_per_day,
            "Cash: revenue less all costs.",
        ),
        yearly(
            "Lost-sale penalty per year",
            plan.operating_profit_per_day - profit,
            f"Not cash: {plan.settings.lost_sale_penalty * 100:g}% of the price of remanufactured "
            "demand that is not met.",
        ),
        yearly(
            "Cost of the cycle limit, per year",
            plan.cycle_limit_cost_per_day,
            "About what a cycle of any length would add.",
            "Shown when a Fixed cycle or Longest cycle is set.",
        ),
        yearly(
            "Auto's gain over your sequence, per year",
            plan.auto_gain_per_day,
            "Clear Own sequence to get that plan.",
            "Shown when you give your Own sequence.",
        ),
    ]


def profit_page(plan: Plan) -> Page:
    page = result_page("Profit", "What the plan earns, in the currency of your prices.")
    page.widths = {1: 39} | dict.fromkeys(range(2, _LAST + 1), 12.0)
    last = _money_table(page, plan)
    last = _improvements(page, plan, last + 2)
    for row, (label, value, number_format, remark) in enumerate(headlines(plan), 4):
        style: Style = "key" if row <= 5 else "body"
        shown = "–" if value is None else value
        page.put(row, [Cell(label, style), Cell(shown, style, number_format, right=True)])
        page.put(row, [Cell(f"  {remark}", "quiet")], 3)
        page.widen(2, len(f"{value or 0:,.2f}") * 1.2 + 2)
    _notes(page, plan, last + 2)
    page.landscape = False
    return page


def _money_table(page: Page, plan: Plan) -> int:
    year, names = plan.settings.days_per_year, product_cells(plan.problem)
    money = [[getattr(r, key) * year for key in _MONEY] + [r.profit] for r in plan.products]
    totals = [sum(column) for column in zip(*money, strict=True)]
    columns = [Column("Product", TEXT), *(Column(t, amounts(totals)) for t in _MONEY.values())]
    rows: list[list[Content | Cell]] = [
        [names[result.product], *row] for result, row in zip(plan.products, money, strict=True)
    ]
    page.put(_TABLE_ROW - 1, [Cell("Revenue and costs per year", "heading")])
    return page.table(
        _TABLE_ROW, [*columns, Column("Profit per day", DAYS)], rows, ["Total", *totals]
    )


def _improvements(page: Page, plan: Plan, top: int) -> int:
    year, names = plan.settings.days_per_year, product_cells(plan.problem)
    page.put(top, [Cell("What to improve", "heading")])
    about = "Gain per year, with this sequence and the setup costs kept as they are."
    page.put(top + 1, [Cell(about, "quiet")])
    values = [
        (r.setup_hour_value * year, r.return_point_value * year if p.remanufactured else None)
        for p, r in zip(plan.problem.products, plan.products, strict=True)
    ]
    money = amounts([1, *(value or 0 for pair in values for value in pair)])
    columns = [
        Column("Product", TEXT),
        Column("An hour less of each setup", money),
        Column("One more point of returns", money),
    ]
    rows = [(names[r.product], *v) for r, v in zip(plan.products, values, strict=True)]
    return page.table(top + 2, columns, rows)


def _notes(page: Page, plan: Plan, overflow_row: int) -> None:
    """The first notes share one cell above the tables, so that their number moves nothing."""
    width = sum(page.widths[column] for column in range(1, _LAST + 1))
    notes, lines, shown = [f"• {warning}" for warning in plan.warnings], 0, 0
    for note in notes:
        lines += wrapped_lines(note, width)
        shown += lines <= _NOTE_LINES
    first, rest = notes[:shown], notes[shown:]
    if rest:
        first.append(f"{len(rest)} more at the foot of this sheet.")
        page.put(overflow_row, [Cell("More to know", "heading")])
    page.put(_NOTES_ROW - 1, [Cell("Good to know", "heading")])
    page.paragraph(
        _NOTES_ROW, Cell("\n".join(first) or "Nothing needs your attention.", "note"), _LAST
    )
    for row, note in enumerate(rest, overflow_row + 1):
        page.paragraph(row, Cell(note, "note"), _LAST)
