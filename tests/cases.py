"""The instances in tests/data, and the figures to beat."""

import csv
from functools import cache
from pathlib import Path

import remanelsp

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "data"
with (DATA / "reference.csv").open(encoding="utf-8") as _file:
    REFERENCE = {
        row.pop("case"): {key: float(value) for key, value in row.items()}
        for row in csv.DictReader(_file)
    }


def path_of(name):
    return DATA / "cases" / f"{name}.csv"


@cache
def case(name):
    return remanelsp.read(path_of(name))[0]


def gap(name, profit):
    """In points, by the reference's own bound and lot cost."""
    return 100 * (REFERENCE[name]["bound"] - profit) / REFERENCE[name]["lot_cost"]
