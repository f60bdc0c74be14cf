"""Time and memory of a batch of ten-product scenarios, as their number grows.

usage: python -m tests.benchmarks.batch
"""

import csv
import tempfile
from pathlib import Path

from remanelsp.model.fields import PRODUCT_FIELDS
from remanelsp.study.instances import random_problem
from tests.benchmarks.measure import heading, measured, show
from tests.cases import ROOT


def write_scenarios(path, count):
    fields = PRODUCT_FIELDS[:13]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Scenario", *(field.label() for field in fields)])
        for number in range(count):
            for product in random_problem(10, (0.5, 0.9), [number]).products:
                writer.writerow([f"Line {number}", *(getattr(product, f.key) for f in fields)])


if __name__ == "__main__":
    heading("scenarios", "template", "seconds", "MB, largest process")
    for size, own in ((50, False), (200, False), (200, True), (600, False)):
        with tempfile.TemporaryDirectory() as folder:
            source, plans = Path(folder, "scenarios.csv"), Path(folder, "plans")
            write_scenarios(source, size)
            template = ["--template", ROOT / "excel" / "template.xlsx"] * own
            _, seconds, megabytes = measured(
                "batch", source, "--out-dir", plans, "--method=jp", *template
            )
            assert len(list(plans.iterdir())) == size + 1
        show(size, "--template" if own else "built in", f"{seconds:.1f}", f"{megabytes:.0f}")
