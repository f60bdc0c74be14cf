"""Phrases that several notes share."""

from remanelsp.model.plan import Plan
from remanelsp.model.words import figure


def yearly(plan: Plan, per_day: float) -> str:
    return f"{figure(abs(per_day) * plan.settings.days_per_year)} a year"


def change(plan: Plan, gain_per_day: float) -> str:
    """`earn 500 a year more`, or in terms of cost where there are no prices."""
    amount = yearly(plan, gain_per_day)
    if plan.problem.priced:
        return f"earn {amount} {'more' if gain_per_day > 0 else 'less'}"
    return f"cost {amount} {'less' if gain_per_day > 0 else 'more'}"


def do_better(plan: Plan) -> str:
    return "earn more" if plan.problem.priced else "cost less"
