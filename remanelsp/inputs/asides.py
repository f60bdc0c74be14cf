"""Finds the phrases in a header that look like units and are none: "plant 1000", "best case"."""

from collections.abc import Iterator

from remanelsp.inputs import lexicon as words

_INCLUDING = words.word_set("incl including includes excl excluding excludes inkl exkl zzgl plus")
_EFFICIENCIES = words.word_set("oee efficiency yield uptime vat mwst tva iva wacc")
_WHICH = words.word_set("best worst base first second third night early late peak high low")
_QUALIFIED = words.word_set("case shift season source")
_ORDER_PAPERS = words.word_set("line lines book confirmation")
_TIMED = words.TIMES.keys() | words.PER_TIMES.keys()
_UNITS = (
    {*words.TIMES, *words.CURRENCIES, *words.PACKS, *words.MEASURES}
    | words.ANY_UNITS
    | words.PIECES
    | words.PERCENT
)


def without_asides(parts: tuple[str, ...]) -> Iterator[str]:
    """The words, with each aside joined into one that no list knows, so that a note names it."""
    index = 0
    while index < len(parts):
        word, second, third, fourth = (*parts[index : index + 4], "", "", "")[:4]
        if word in words.NUMBERED and _is_name(second) and third not in _UNITS:
            yield word
            index += 2
        else:
            length = _aside_length(word, second, third, fourth)
            yield " ".join(parts[index : index + length])
            index += length


def _is_name(word: str) -> bool:
    letter = len(word) == 1 and word.isalpha() and word not in words.TIMES
    return letter or (word.isdigit() and not word.startswith("000"))


def _aside_length(word: str, second: str, third: str, fourth: str) -> int:
    """How many of these words make an aside, or 1."""
    if (word in _WHICH and second in _QUALIFIED) or (word == "order" and second in _ORDER_PAPERS):
        return 2
    # In "incl. 2 rolls per week", the week may be that of the rolls or that of the figure.
    if not second[:1].isdigit() or fourth in words.PER or fourth in _TIMED:
        return 1
    if word in _INCLUDING and third in _UNITS:
        return 3
    rated = word in _EFFICIENCIES or (word == "at" and fourth in _EFFICIENCIES)
    return 3 if rated and third in words.PERCENT else 1
