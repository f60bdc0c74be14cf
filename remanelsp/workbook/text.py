"""Users' text as a workbook's XML can hold it."""

import re

_FORBIDDEN = re.compile(r"[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def stored_text(text: str) -> str:
    return _LIKE_AN_ESCAPE.sub("_x005F_", _FORBIDDEN.sub(" ", text))
