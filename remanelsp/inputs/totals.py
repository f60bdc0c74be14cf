"""Finds the rows that sum other rows, above or below them, by their figures."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from remanelsp.inputs.lexicon import folded

_WORDS = folded(
    r"(grand |sub[- ]?|sous[- ])?tota(ls?|le|li|les|ux|al|lt)|sum|sums|somme|suma|soma|summa"
    r"|(zwischen|gesamt|end)?summe|(gesamt|teil)?ergebnis|(ins)?gesamt|(overall )?result|overall"
    r"|razem|celkem|toplam|yhteensä|i alt|итого|всего|[合總总小集][計计]|합계|소계|σ|∑"
    r"|average|avg|mean|median|mittelwert|durchschnitt|moyenne|promedio|ø|平均"
)
_TOTAL = re.compile(rf"({_WORDS})\W*")
_WITH_TOTAL = re.compile(rf"({_WORDS})\b.*|.*\b({_WORDS})\W*|.*[合總总小集][計计]")
_COUNTED = re.compile(r".*\S \(\d+\)")  # a group in an Odoo export: Regular (5)
_EXTREME = re.compile(r"(max|min)(imum)?\W*")
_ROUNDING = 1e-3  # of figures that were exported as they are shown
_MOST_STARTS = 30  # earlier breaks at which a sum may begin, apart from the table's first row

_Aggregate = Callable[[Sequence[float]], float]


@dataclass(frozen=True)
class Row:
    number: int
    label: str  # empty if it has no name
    figures: dict[int, float]  # by column, as they are typed
    gaps: int  # required figures that are blank
    section: int  # goes up at each blank row, title and new scenario
    needed: bool  # another row names it as its source

    @property
    def titled(self) -> bool:
        return is_total_word(self.label, within=True)


def is_total_word(label: str, within: bool = False) -> bool:
    return bool((_WITH_TOTAL if within else _TOTAL).fullmatch(folded(label)))


def summing_rows(rows: Sequence[Row], lead: int) -> dict[int, str]:
    """By row number: "above" or "below", where the rows are that it sums.

    `lead` is the column of demand, which any total has. A total may sum rows that have totals of
    the other kind among them, so each direction is tried again without those.
    """
    found: dict[int, str] = {}
    for side in ("above", "below", "above"):
        rest = [row for row in rows if row.number not in found]
        found |= dict.fromkeys(_sweep(rest if side == "above" else rest[::-1], lead), side)
    return found


def _sweep(rows: Sequence[Row], lead: int) -> list[int]:
    """The rows that sum a stretch of those before them, which begins at some break."""
    totals: list[int] = []
    kept: list[Row] = []
    running, starts = [0.0], [0]
    for row in rows:
        demand = row.figures.get(lead, 0)
        hinted = row.titled or bool(_EXTREME.fullmatch(folded(row.label)))
        tried = dict.fromkeys([0, *starts[-_MOST_STARTS:]])
        if _COUNTED.fullmatch(row.label):
            tried[max(0, len(kept) - int(row.label.rpartition("(")[2][:-1]))] = None
        candidates = (
            kept[start:]
            for start in tried
            if start < len(kept) and (hinted or _close(demand, running[-1] - running[start]))
        )
        if demand > 0 and not row.needed and any(_sums(row, block, lead) for block in candidates):
            totals.append(row.number)
            starts.append(len(kept))
            continue
        if kept and kept[-1].section != row.section:
            starts.append(len(kept))
        kept.append(row)
        running.append(running[-1] + demand)
    return totals


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_ROUNDING)


def _sums(row: Row, block: Sequence[Row], lead: int) -> bool:
    def gives(column: int, *aggregates: _Aggregate) -> bool:
        figures = [member.figures[column] for member in block if column in member.figures]
        return bool(figures) and any(_close(row.figures[column], f(figures)) for f in aggregates)

    if row.titled:
        return gives(lead, sum, fmean, median)
    if _EXTREME.fullmatch(folded(row.label)):
        return len(block) > 1 and all(gives(column, max, min) for column in row.figures)
    others = [column for column, value in row.figures.items() if value and column != lead]
    summed = sum(gives(column, sum) for column in others)
    if _COUNTED.fullmatch(row.label) and row.label.endswith(f"({len(block)})"):
        return summed > 0 or not others
    if len(block) < 2:
        return False
    if not row.label:
        return True
    if row.gaps:
        return summed > 0 or not others
    # With all of a product's figures, it may be a product: C can be A plus B by chance.
    if len(block) == 2:
        alike = any(_shape(row.label) == _shape(member.label) for member in block)
        return summed == len(others) and not alike
    return summed == len(others) or (
        summed > 0
        and all(gives(column, sum, fmean, max, min) for column in others)
        and not any(_shape(row.label) == _shape(member.label) for member in block)
    )


def _shape(label: str) -> str:
    """The same for P1 and P2, and for Part A and Part B."""
    return re.sub(r"\d+|\b[A-Za-z]\b", "#", label)
