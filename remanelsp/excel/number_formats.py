"""Number formats in the user's language, as codes that the file reader understands.

Excel may give `Standaard` for General, `TT.MM.JJJJ` for a date and `t.mm` for a time. No table of
languages is kept: a code's shape says whether it shows a figure, and Excel says what is a date.
"""

import re
from collections.abc import Callable
from itertools import groupby

# Quoted or escaped text, padding, and a colour, condition or currency in brackets.
_LITERAL = r'"[^"]*"|\\.|[_*].|\[(?!(?P<unit>[^\W\d_])(?P=unit)*\])[^\]]*\]'
_WORD = r"[^\W\d_]+"
_HALF_OF_DAY = r"(?i)[^\W\d_]{2}/[^\W\d_]{2}|a/p"  # AM/PM, 上午/下午
_CLOCK = rf"\W*{_WORD}(:{_WORD})+\W*|.*\[{_WORD}\].*"  # h:mm, or elapsed time such as [u]
_PARTS_OF_TIME = 3  # hours, minutes and seconds


def english(code: str, shows_date: Callable[[], bool]) -> str:
    """A code of the same kind, with the same text, such as a unit.

    `shows_date` asks Excel about a cell that has this format.
    """
    first = re.sub(_LITERAL, "", code).split(";")[0]
    first = re.sub(r"(?<=[^\W\d_])[.,]0+$", "", first)  # fractions of a second
    if re.search(r"[0#?]", first):
        return _with_words(code, _quoted)
    if first.strip() == "General" or not re.search(_WORD, first):
        return code
    first = re.sub(_HALF_OF_DAY, "", first)
    if re.fullmatch(_CLOCK, first):
        return "[h]:mm"
    if shows_date():
        return "yyyy-mm-dd"
    # Each part of a time repeats one letter. General is a word, or G/ and a word in East Asia.
    parts = list(groupby(filter(str.isalpha, first)))
    if len(parts) <= _PARTS_OF_TIME and "G/" not in first:
        return "[h]:mm"
    return "General" + "".join(found[0] for found in re.finditer(_LITERAL, code))


def _quoted(word: str) -> str:
    """Beside digits a word is text, such as the currency in `0,00 kr`, or else the exponent."""
    return word if word in ("E", "e") else f'"{word}"'


def _with_words(code: str, change: Callable[[str], str]) -> str:
    def changed(found: re.Match[str]) -> str:
        return change(found[0]) if found["word"] else found[0]

    return re.sub(rf"{_LITERAL}|(?P<word>{_WORD})", changed, code)
