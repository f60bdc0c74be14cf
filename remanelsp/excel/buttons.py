"""What the ribbon's buttons do. Every failure ends in a sentence, never in a traceback."""

import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from remanelsp.desktop import home, log_failure, open_file
from remanelsp.excel import attach
from remanelsp.model.errors import InputError, RemanelspError

ALREADY_TOLD = 3  # the exit status that spares the user a second message from the add-in
GUIDE = Path(__file__).with_name("guide.html")
_MOST_FAULTS = 12


def press(args: Namespace) -> int:
    if args.guide:
        open_file(GUIDE)
        return 0
    if args.new:
        return _guarded(args.window, _new_workbook)
    # The add-in sends % as |.
    text = (args.batch or args.book).replace("|", "%")
    if args.batch:
        return _guarded(args.window, lambda app: _batch(app, Path(text)))
    return _guarded(args.window, lambda app: _solve(app, text))


def solve_in_excel() -> None:
    """Solve the calling workbook. For xlwings' own add-in, which is the way on macOS:

    RunPython "import remanelsp; remanelsp.solve_in_excel()"
    """
    given = dict(word.split("=", 1) for word in sys.argv if word.startswith("--") and "=" in word)
    if "--wb" not in given:
        raise RemanelspError('Call this through RunPython, with "Use UDF Server" switched off.')
    _guarded(int(given.get("--hwnd", 0)), lambda app: _solve(app, given["--wb"].strip()))


def _guarded(window: int, action: Callable[[Any], str | None]) -> int:
    """Runs an action, which may return a remark for the user."""
    app, status = None, ALREADY_TOLD
    try:
        app = attach.application(window)
        remark, status = action(app), 0
    except InputError as error:
        remark = _listed(error)
    except RemanelspError as error:
        remark = str(error)
    except Exception as error:
        remark = log_failure(error)
        if attach.is_busy(error):
            remark = "Excel is busy. Finish editing the cell or close the dialog, then try again."
    if app is not None:
        _show(app, False)
    if remark:
        attach.tell(window, remark)
    return status


def _show(app: Any, text: str | bool) -> None:
    with suppress(Exception):  # a busy Excel must not cost the search
        app.status_bar = text


def _listed(error: InputError) -> str:
    if len(error.faults) <= _MOST_FAULTS:
        return str(error)
    lines = str(error).split("\n")[: _MOST_FAULTS + 1]
    with suppress(OSError):
        home().mkdir(parents=True, exist_ok=True)
        (path := home() / "faults.txt").write_text(str(error), "utf-8")
        lines.append(f"All of them are listed in {path}")
    return "\n".join(lines)


def _solve(app: Any, name: str) -> str | None:
    _show(app, "remanelsp: reading the workbook...")
    from remanelsp.excel.publish import Publisher, open_as_new
    from remanelsp.excel.reading import live_book
    from remanelsp.inputs.reader import Reader
    from remanelsp.planning import planned
    from remanelsp.report.results import result_pages
    from remanelsp.workbook.books import plan_workbook

    book = next((book for book in app.books if book.name == name), None)
    if book is None:
        raise RemanelspError(f"{name} is no longer open. Open it and click Solve again.")
    try:
        inputs = Reader(live_book(book)).single()
    except InputError as error:
        with suppress(Exception):  # the sheet may be hidden or locked; the message names the cell
            fault = next(fault for fault in error.faults if fault.cell)
            book.sheets[fault.sheet].activate()
            book.sheets[fault.sheet].range(fault.cell).select()
        raise
    plan = planned(inputs, lambda done: _show(app, f"remanelsp: searching, {done:.0%}"))
    _show(app, "remanelsp: writing the plan...")
    publisher = Publisher(book, result_pages(plan, inputs.reading))
    if obstacle := publisher.obstacle():
        open_as_new(app, plan_workbook(plan, inputs.reading), "Plan")
        return f"{obstacle}, so the plan has opened as a new workbook. Yours is unchanged."
    publisher.publish()
    return None


def _new_workbook(app: Any) -> None:
    from remanelsp.examples import thesis_example
    from remanelsp.excel.publish import open_as_new
    from remanelsp.workbook.books import template_workbook

    open_as_new(app, template_workbook(*thesis_example()), "Line")


def _batch(app: Any, folder: Path) -> str | None:
    from remanelsp.batch.run import Batch
    from remanelsp.inputs.reader import Extras

    batch = Batch([folder], folder / "plans", Extras())
    rows = batch.run(progress=lambda done, total: _show(app, f"remanelsp: {done} of {total} done"))
    if any(book.name.casefold() == batch.summary.name for book in app.books):
        return f"The summary is in {batch.summary}. Close the other summary.xlsx to open it."
    app.books.open(str(batch.summary))
    failed = sum(row.status != "solved" for row in rows)
    return f"{failed} of {len(rows)} could not be solved. The summary says why." if failed else None
