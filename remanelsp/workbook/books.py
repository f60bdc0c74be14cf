"""The workbooks that we write: a plan with its inputs, and the template."""

import os
from pathlib import Path

from remanelsp.model.plan import Plan
from remanelsp.model.problem import Problem
from remanelsp.model.settings import Settings
from remanelsp.report.results import result_pages
from remanelsp.report.template import input_pages, template_pages
from remanelsp.workbook.files import save
from remanelsp.workbook.render import rendered


def plan_workbook(plan: Plan) -> bytes:
    return rendered([*result_pages(plan), *input_pages(plan.problem, plan.settings)])


def template_workbook(problem: Problem | None, settings: Settings) -> bytes:
    return rendered(template_pages(problem, settings))


def write(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write the results and the inputs that they came from as a .xlsx. Raises OutputError.

    The file appears whole or not at all, and is never the one that the problem was read from.
    """
    source = plan.problem._reading.path
    save(plan_workbook(plan), Path(path), [Path(source)] if source else [])
