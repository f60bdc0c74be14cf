"""What is wrong with a workbook, by the Open XML schemas and what Excel asks on top of them."""

import re
from functools import cache
from zipfile import ZipFile

from openxml_audit import OpenXmlValidator

_FONT_PARTS = "b|i|u|strike|sz|color|name|rFont|family|charset|scheme|vertAlign|outline|shadow"


@cache
def _validator():
    return OpenXmlValidator(max_errors=0)


def _is_allowed(error):
    """The schema takes a font's properties in any order, and text inside its cell."""
    if "inline-string cell" in error.description:
        return True
    unexpected = re.fullmatch(f"Unexpected element '({_FONT_PARTS})' found", error.description)
    return bool(unexpected) and bool(re.search(r"/(font|rPr)\[\d+\]$", error.path))


def _dangling(path):
    """References to relationships that their part does not have."""
    with ZipFile(path) as archive:
        names = set(archive.namelist())
        for name in (name for name in names if name.endswith(".xml")):
            folder, _, file = name.rpartition("/")
            links = f"{folder}/_rels/{file}.rels"
            known = re.findall(rb' Id="([^"]+)"', archive.read(links)) if links in names else []
            for used in re.findall(rb' r:(?:id|embed|link)="([^"]+)"', archive.read(name)):
                if used not in known:
                    yield f"{name}: there is no relationship {used.decode()}"


def complaints(path):
    errors = [error for error in _validator().validate(path).errors if not _is_allowed(error)]
    return [f"{e.part_uri} {e.path}: {e.description}" for e in errors] + list(_dangling(path))
