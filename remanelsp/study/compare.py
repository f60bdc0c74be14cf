"""Every method side by side, with the curve that the junction-point search walks."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from remanelsp.model.errors import NoPlanError
from remanelsp.model.fields import SETTING
from remanelsp.model.plan import Plan
from remanelsp.model.problem import Problem
from remanelsp.model.settings import Settings
from remanelsp.report.page import (
    DAYS,
    INK,
    TEXT,
    WHOLE,
    Cell,
    Chart,
    Column,
    Content,
    Page,
    Series,
    result_page,
)
from remanelsp.report.text import aligned
from remanelsp.solver.line import build_line
from remanelsp.solver.solve import solve
from remanelsp.solver.thesis.basic_period import basic_period
from remanelsp.solver.thesis.junction import best_multipliers, junction_points, junction_search

ENTRIES = [(m, r) for m in ("cc", "ga", "jp") for r in SETTING["refine"].choices] + [("auto", "")]
_COLUMNS = [
    Column("Method", TEXT),
    Column("Refine", TEXT),
    Column("Profit per day", "#,##0.000"),
    Column("Gap", "0.000%", "(bound − profit) / lot cost"),
    Column("Runs", WHOLE),
    Column("Cycle (days)", DAYS),
    Column("Time (seconds)", DAYS),
]


@dataclass(frozen=True)
class Entry:
    method: str
    refine: str
    seconds: float
    plan: Plan | None
    remark: str = ""

    def figures(self) -> list[float | None]:
        plan = self.plan
        found = (
            [plan.profit_per_day, plan.gap, len(plan.runs), plan.cycle_days] if plan else [None] * 4
        )
        return [*found, self.seconds]


def compare(problem: Problem, settings: Settings) -> Iterator[Entry]:
    for method, refine in ENTRIES:
        started = time.perf_counter()
        try:
            plan = solve(
                problem, replace(settings, method=method, refine=refine or "cycle", sequence=())
            )
        except NoPlanError as error:
            if error.proven and method != "auto":
                raise
            yield Entry(method, refine, time.perf_counter() - started, None, str(error))
            continue
        if plan.stopped == "interrupted":
            raise KeyboardInterrupt
        remark = "Stopped at the time limit." if plan.stopped else ""
        yield Entry(method, refine, time.perf_counter() - started, plan, remark)


def as_text(entries: Sequence[Entry]) -> str:
    patterns = "{:,.3f}", "{:.3%}", "{}", "{:,.2f}", "{:.2f}"
    rows = [[column.title for column in _COLUMNS]]
    for entry in entries:
        figures = zip(patterns, entry.figures(), strict=True)
        rows.append(
            [entry.method, entry.refine, *("-" if v is None else p.format(v) for p, v in figures)]
        )
    remarks = dict.fromkeys(f"{entry.method}: {entry.remark}" for entry in entries if entry.remark)
    return "\n".join([aligned(rows, left=2), *remarks])


def as_pages(entries: Sequence[Entry], problem: Problem, settings: Settings) -> list[Page]:
    page = result_page("Comparison", "The thesis's three methods, each refinement, and auto.")
    rows: list[list[Content | Cell]] = [
        [e.method, e.refine, *e.figures(), Cell(e.remark or None, "note")] for e in entries
    ]
    last = page.table(4, [*_COLUMNS, Column("Remark", TEXT)], rows)
    for row, entry in enumerate(entries, 5):
        page.fit_row(row, entry.remark, page.widths[8])
    if plan := next((entry.plan for entry in entries if entry.plan), None):
        page.put(
            last + 2,
            [Cell(f"No plan can earn more than {plan.bound_per_day:,.3f} a day.", "quiet")],
        )
    return [page, _curve_page(problem, settings)]


def _curve_page(problem: Problem, settings: Settings) -> Page:
    line = build_line(problem, settings)
    model = basic_period(line)
    best = junction_search(model)
    low, high = best.period / 2.5, best.period * 2.5
    points, products = junction_points(model)
    shown = (points > low) & (points < high)
    owners = {
        float(b): line.products[i].name for b, i in zip(points[shown], products[shown], strict=True)
    }
    rows: list[list[Content | Cell]] = []
    profits = []
    for period in sorted({*np.geomspace(low, high, 200).tolist(), *owners, best.period}):
        profits.append(profit := float(model.profit(best_multipliers(model, period), period)))
        marks = profit if period in owners else None, profit if period == best.period else None
        rows.append([period, profit, *marks, owners.get(period)])
    page = result_page(
        "Profit curve", "The basic-period model's profit with the best multipliers for each B."
    )
    titles = "Basic period B (days)", "Profit per day", "Junction point", "Best B"
    columns = [
        *(Column(title, "#,##0.000") for title in titles),
        Column("Multiplier doubles for", TEXT),
    ]
    top = 29
    last = page.table(top, columns, rows)
    series = [
        Series((top + 1, c, last, c), colour, (top, c), (top + 1, 1, last, 1), markers=c > 2)
        for c, colour in ((2, INK), (3, "F28E2B"), (4, "59A14F"))
    ]
    step = 10.0 ** np.floor(np.log10(max(profits) - min(profits) or 1))
    limits = float(min(profits) // step * step), float((max(profits) // step + 1) * step)
    page.charts.append(
        Chart(
            "lines",
            "Profit against the basic period",
            (4, 1),
            (24, 12),
            series,
            x_title=titles[0],
            y_title=titles[1],
            y_range=limits,
            format=DAYS,
        )
    )
    page.landscape = False
    return page
