"""Shortages in words, for the top of each result."""

from remanelsp.model.orders import Shortage
from remanelsp.model.plan import Plan
from remanelsp.model.words import figure
from remanelsp.report.timeline import Timeline


def shortage_lines(plan: Plan, most: int, rest: str) -> list[str]:
    """A heading and a line for each, earliest first. `rest` says where more than `most` are."""
    if not plan.shortages:
        return []
    shortages = sorted(plan.shortages, key=lambda shortage: (shortage.from_day, -shortage.units))
    timeline = Timeline(plan.settings, max(shortage.to_day for shortage in shortages))
    count = "1 shortage" if len(shortages) == 1 else f"{len(shortages)} shortages"
    lines = [f"{count}, even with the best orders found:"]
    lines += (f"• {_said(shortage, plan, timeline)}" for shortage in shortages[:most])
    if len(shortages) > most:
        lines.append(f"{len(shortages) - most} more: see {rest}.")
    return lines


def _said(shortage: Shortage, plan: Plan, timeline: Timeline) -> str:
    end = timeline.said(shortage.to_day, ending=True)
    if plan.horizon_days and shortage.to_day >= plan.horizon_days * (1 - 1e-9):
        end += ", where the horizon ends"
    units = figure(shortage.units, digits=2)
    word = "unit" if units == "1" else "units"
    start = timeline.said(shortage.from_day)
    return f"{shortage.product}: up to {units} {word} short, from {start} to {end}."
