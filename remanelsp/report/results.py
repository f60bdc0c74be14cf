"""The result sheets of a plan, in the order in which they are shown."""

from remanelsp.model.plan import Plan
from remanelsp.model.reading import Reading
from remanelsp.report.charts import charts_page
from remanelsp.report.page import Page
from remanelsp.report.profit import profit_page
from remanelsp.report.tables import alternatives_page, reading_page, schedule_page, timing_page


def result_pages(plan: Plan, reading: Reading) -> list[Page]:
    pages = profit_page, schedule_page, timing_page, charts_page, alternatives_page
    return [*(page(plan) for page in pages), reading_page(reading)]
