"""A plan as JSON, and as a few lines for the terminal."""

import json
from dataclasses import asdict
from datetime import datetime

from remanelsp.model.plan import Plan
from remanelsp.model.words import listing
from remanelsp.report.page import SHARE, WHOLE
from remanelsp.report.profit import METHODS, headlines


def as_json(plan: Plan) -> str:
    document = {
        "method": plan.method,
        "cycle_days": plan.cycle_days,
        "profit_per_day": plan.profit_per_day,
        "operating_profit_per_day": plan.operating_profit_per_day,
        "bound_per_day": plan.bound_per_day,
        "lot_cost_per_day": plan.lot_cost_per_day,
        "gap": plan.gap,
        "load": plan.load,
        "common_cycle_profit_per_day": plan.common_cycle_profit_per_day,
        "cycle_limit_cost_per_day": plan.cycle_limit_cost_per_day,
        "auto_gain_per_day": plan.auto_gain_per_day,
        "simplicity_cost_per_day": plan.simplicity_cost_per_day,
        "stopped": plan.stopped,
        "not_made": plan.not_made,
        "average_lots": plan.average_lots,
        "warnings": plan.warnings,
        "alternatives": [asdict(alternative) for alternative in plan.alternatives],
        "products": [
            asdict(result) | {"operating_profit": result.operating_profit, "profit": result.profit}
            for result in plan.products
        ],
        "runs": [_known(run) for run in plan.runs],
        "horizon_days": plan.horizon_days,
        "orders": [_known(order) for order in plan.orders],
        "shortages": [_known(shortage) for shortage in plan.shortages],
    }
    return json.dumps(document, allow_nan=False, default=datetime.isoformat)


def _known(record: object) -> dict[str, object]:
    """Its attributes, less the date-times of a plan that has no start date."""
    return {key: value for key, value in vars(record).items() if value is not None}


def summary(plan: Plan) -> str:
    patterns = {WHOLE: "{:,.0f}", SHARE: "{:.1%}"}
    rows = [("Method", METHODS[plan.method])]
    for label, value, number_format, _ in headlines(plan):
        if value is not None:
            rows.append((label, patterns.get(number_format, "{:,.2f}").format(value)))
    if plan.not_made:
        rows.append(("Not made", listing(plan.not_made)))
    return "\n".join(f"{label:<42}{value:>14}" for label, value in rows)


def aligned(rows: list[list[str]], left: int = 1) -> str:
    """A table with its first `left` columns aligned to the left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            text.ljust(widths[i]) if i < left else text.rjust(widths[i])
            for i, text in enumerate(row)
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)
