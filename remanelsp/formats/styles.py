"""What a cell's formatting adds to its meaning: a kind of number, a unit, a mark or a deletion."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_PIECE = re.compile(r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[[^\]]*\]|(?P<bare>.)', re.DOTALL)


class Font(NamedTuple):
    struck: bool = False
    superscript: bool = False


def raised(text: str) -> str:
    """Superscript text, with its digits raised so that they cannot join those of a number."""
    return text.translate(_RAISED)


def rich_text(runs: Iterable[tuple[str, bool, bool]]) -> tuple[str, bool]:
    """The text of runs of (text, struck, superscript), and whether all of it is struck through.

    Where only a part is struck through, that part is an old value and is left out.
    """
    filled = [run for run in runs if run[0]]
    kept = [run for run in filled if not run[1]]
    struck = bool(filled) and not any(text.strip() for text, _, _ in kept)
    kept = filled if struck else kept
    if all(superscript for _, _, superscript in kept):
        return "".join(text for text, _, _ in kept), struck
    return "".join(raised(text) if above else text for text, _, above in kept), struck


def marked_text(text: str, fonts: list[tuple[int, Font]]) -> tuple[str, bool]:
    """As `rich_text`, for text with the positions at which each font begins."""
    ends = [at for at, _ in fonts[1:]] + [len(text)]
    return rich_text((text[at:end], *font) for (at, font), end in zip(fonts, ends, strict=True))


@lru_cache(maxsize=1024)
def format_kind(code: str) -> str:
    first = re.sub(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]', "", code.lower()).split(";")[0]
    first = re.sub(r"general|standard|am/pm|e[+-]", "", first)
    if "%" in first:
        return "percent"
    if re.search(r"[dye]", first) or re.fullmatch(r"[^hs]*m[^hs]*", first.replace("[m", "h")):
        return "date"
    if re.search(r"[hms]", first):
        return "time"
    return "padded" if re.fullmatch(r"00+", code) else "plain"


@lru_cache(maxsize=1024)
def format_divisor(code: str) -> int:
    """What a format divides a number by to show it: 1,000 for each comma after its digits."""
    first = re.sub(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]', "", code).split(";")[0]
    commas = re.search(r"[0#?](,+)(?![0#?,])", first)
    return int(1000 ** len(commas[1])) if commas else 1


@lru_cache(maxsize=1024)
def format_label(code: str) -> str:
    """The words that a number format shows beside a positive number: h for `0.0 "h"`."""
    label = digits = ""
    for piece in _PIECE.finditer(
        re.sub(r"(?i)general|standard|e[+-](?=0)|[?#]/[?#\d]+", "0", code)
    ):
        bare = piece["bare"] or ""
        if bare == ";":
            break
        if bare and bare in "0#?.,":
            digits += bare
            label += " "
        else:
            label += piece["quoted"] or piece["escaped"] or bare
    if digits.endswith(",") or ",." in digits:
        # The format shows the number in thousands, and says so. The stored number is in full.
        label = re.sub(r"^[^/]*?(?=/|\bper\b|$)", "", label, count=1)
    return " ".join(label.split()) if re.search(r"[^\W_]|[%‰¢]", label) else ""


def builtin_format(number: int) -> str:
    """A code of the same kind as Excel's built-in number format (ECMA-376, 18.8.30)."""
    if number in (9, 10):
        return "0%"
    if number in (18, 19, 20, 21, 32, 33, 45, 46, 47):
        return "h:mm"
    dates = 14 <= number <= 22 or 27 <= number <= 36 or 50 <= number <= 58
    return "yyyy-mm-dd" if dates else "General"
