"""How a page goes on paper, A4 or Letter, so that nothing comes out under 8 points."""

from typing import NamedTuple

from remanelsp.report.page import LINE, Page

FONT_SIZE, CHART_FONT_SIZE, SMALLEST_PRINT = 11, 10, 8  # points
MARGIN, FOOT_MARGIN = 0.4, 0.6  # inches
POINTS_PER_CM = 72 / 2.54
_CHARACTER = 5.6  # points of a column's width on paper; on screen it is 5.25
_SHORT_SIDE, _LONG_SIDE = 595, 792  # points: of A4 and of Letter, whichever is less
_UPRIGHT_FROM = 0.78  # a page that would have to shrink more than this is turned
_SAFETY = 1.02  # programs round the scale down
_ROOM_TO_SPARE = 1.07  # a program whose columns are narrower prints everything larger


class Paper(NamedTuple):
    landscape: bool
    scale: float
    one_page_wide: bool  # if not, it goes on over further pages, with its first column repeated

    @property
    def rows(self) -> int:
        """How many rows of one line are sure to fit on a sheet of paper."""
        side = _SHORT_SIDE if self.landscape else _LONG_SIDE
        scale = min(1.0, self.scale * _ROOM_TO_SPARE)
        return int((side - 72 * (MARGIN + FOOT_MARGIN)) / scale / LINE)


def paper(page: Page) -> Paper:
    least = _SAFETY * SMALLEST_PRINT / (CHART_FONT_SIZE if page.charts else FONT_SIZE)
    width = _points_wide(page)
    upright, turned = ((side - 2 * 72 * MARGIN) / width for side in (_SHORT_SIDE, _LONG_SIDE))
    if upright >= max(least, _UPRIGHT_FROM) and not page.landscape:
        return Paper(False, min(1.0, upright), True)
    return Paper(True, max(least, min(1.0, turned)), turned >= least)


def keep_together(page: Page, first: int, last: int) -> None:
    """Start a new sheet of paper at row `first`, if the first sheet would end inside these rows."""

    def lines(rows: int) -> float:
        shown = set(range(1, rows + 1)) - page.hidden_rows
        return sum(page.heights.get(row, LINE) for row in shown) / LINE

    if lines(first - 1) <= paper(page).rows * _ROOM_TO_SPARE**2 and lines(last) > paper(page).rows:
        page.breaks.append(first - 1)


def centimetres_wide(page: Page, last: int) -> float:
    """The width of a chart that stays within the columns up to `last`, on screen too."""
    return page.width(1, last) * _CHARACTER / _ROOM_TO_SPARE / POINTS_PER_CM


def _points_wide(page: Page) -> float:
    if page.print_area:
        return page.width(1, page.print_area[3]) * _CHARACTER
    last = max((column for _, column in page.cells), default=1)
    charts = (
        page.width(1, chart.anchor[1] - 1) * _CHARACTER + chart.size[0] * POINTS_PER_CM
        for chart in page.charts
    )
    return max([page.width(1, last) * _CHARACTER, *charts])
