"""auto with changeovers: five seeds against the best plans known, and tours with a known optimum.

usage: python -m tests.benchmarks.changeovers [FOLDER]

FOLDER holds TSPLIB's br17, ftv35, ft53 and ry48p as NAME.csv, a product for each city and all of
them alike, and NAME-changeovers.csv, with each distance as a setup cost. They are not shipped.
"""

import json
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from remanelsp import Settings, read, solve
from tests.benchmarks.measure import heading, measured, show
from tests.cases import CHANGEOVERS, DATA, files_of

SEEDS = range(5)
OPTIMAL_TOURS = {"br17": 39, "ftv35": 1473, "ft53": 6905, "ry48p": 14422}


def against_best_known(scratch):
    heading("case", *(f"seed {seed}" for seed in SEEDS), "proven gap", "seconds")
    table = []
    for name, known in CHANGEOVERS.items():
        products, changeovers = files_of(DATA / "changeovers", name)
        words = "solve", products, "--changeovers", changeovers, "--json", "-o", scratch / "a.xlsx"
        results = [measured(*words, "--seed", seed) for seed in SEEDS]
        plans = [json.loads(output) for output, _, _ in results]
        best, point = float(known["best_known"]), float(known["lot_cost"]) / 100
        table.append([(best - plan["profit_per_day"]) / point for plan in plans])
        gap, seconds = 100 * plans[0]["gap"], fmean(seconds for _, seconds, _ in results)
        show(name, *(f"{behind:.2f}" for behind in table[-1]), f"{gap:.1f}", f"{seconds:.1f}")
    show("**mean**", *(f"{fmean(column):.2f}" for column in zip(*table, strict=True)), "", "")


def tours(folder):
    heading("tour", "optimum", "auto", "above it (%)")
    for name, optimum in OPTIMAL_TOURS.items():
        products, changeovers = files_of(folder, name)
        problem = read(products, changeovers=changeovers)[0]
        plan = solve(problem, Settings(max_runs=len(problem.products)))
        cost = sum(result.setup_cost for result in plan.products) * plan.cycle_days
        show(name, optimum, f"{cost:.0f}", f"{100 * (round(cost) / optimum - 1):.2f}")


if __name__ == "__main__":
    print("Points behind the best plan known. Times are for the whole process.")
    with tempfile.TemporaryDirectory() as scratch_folder:
        against_best_known(Path(scratch_folder))
    if sys.argv[1:]:
        tours(Path(sys.argv[1]))
