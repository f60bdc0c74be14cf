"""Puts a plan's result sheets in front of a company's own."""

from collections.abc import Sequence

from remanelsp.report.page import Page, result_names, result_page
from remanelsp.workbook.company.book import CompanyBook
from remanelsp.workbook.company.formulas import refers_to


def put_results(book: CompanyBook, pages: Sequence[Page], earlier: Sequence[str]) -> list[str]:
    """Returns their titles. `earlier` are those of the template's own results, which give way."""
    workbook, stale = book.workbook, list(earlier)
    for index, page in enumerate(pages):
        title = next((name for name in result_names(page.name) if name in stale), None)
        if title:
            stale.remove(title)
        else:
            taken = {name.casefold() for name in workbook.sheetnames}
            title = next(name for name in result_names(page.name) if name.casefold() not in taken)
        sheet = book.replace(title, page)
        workbook.move_sheet(sheet, index - workbook.index(sheet))
    for title in stale:
        retire(book, title, result_page(title, "This plan has no such results."))
    return list(workbook.sheetnames[: len(pages)])


def retire(book: CompanyBook, title: str, notice: Page) -> None:
    """Removes a sheet, or empties it if formulas name it: Excel would ask for a missing file."""
    book.replace(title, notice)
    if not refers_to(book.workbook, title):
        book.remove(title)
