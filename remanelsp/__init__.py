"""The repeating schedule that earns most on a line that makes and remanufactures products.

    problem, settings = remanelsp.read("products.xlsx")
    plan = remanelsp.solve(problem, settings)
    remanelsp.write(plan, "products-plan.xlsx")

The names in `__all__` are the whole public API. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from remanelsp.model.errors import InputError, NoPlanError, OutputError, RemanelspError
from remanelsp.model.plan import Plan
from remanelsp.model.problem import Changeover, Problem, Product
from remanelsp.model.settings import Settings

if TYPE_CHECKING:
    from remanelsp.batch.run import solve_batch
    from remanelsp.excel.buttons import solve_in_excel
    from remanelsp.inputs.reader import read
    from remanelsp.solver.solve import solve
    from remanelsp.workbook.books import write

__version__ = "1.0.0"
__all__ = [
    "Changeover",
    "InputError",
    "NoPlanError",
    "OutputError",
    "Plan",
    "Problem",
    "Product",
    "RemanelspError",
    "Settings",
    "read",
    "solve",
    "solve_batch",
    "solve_in_excel",
    "write",
]

# Loaded on first use: numpy, scipy and openpyxl are most of the start-up time.
_HOMES = {
    "read": "inputs.reader",
    "solve": "solver.solve",
    "solve_batch": "batch.run",
    "solve_in_excel": "excel.buttons",
    "write": "workbook.books",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'remanelsp' has no attribute {name!r}")
    return getattr(import_module(f"remanelsp.{_HOMES[name]}"), name)
