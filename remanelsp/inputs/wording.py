"""What the words beside a figure say of it, wherever they stand.

A header, a band, a units row, a unit column, a number format and the text in a cell all come
through here. `wording` sorts every word, `trouble` says what cannot be understood for a field, and
`factor` converts. A word that is not known is kept, so that a note can name it.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from remanelsp.inputs import lexicon as words
from remanelsp.model.calendar import unit_days
from remanelsp.model.fields import COUNTED_KEYS, PER_UNIT_KEYS, Field, Kind
from remanelsp.model.settings import Settings

BREAK = "|"  # between the words of two cells
_MOST_PERIODS = 400  # a larger number before a unit of time is a year or a code
_SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_IN_A_YEAR = {"week": 52, "month": 12, "quarter": 4, "year": 1, "calendar day": 365}
_PREFIXES = {"k": "k", "t": "k", "m": "million", "mio": "million", "tsd": "k", "mn": "million"}
_GERMAN_TIMES = {"jahres": "year", "quartals": "quarter", "monats": "month", "wochen": "week"}
_GERMAN_TIMES |= {"tages": "day", "stunden": "hour"}  # as in Jahresbedarf
_OF_DAYS = words.CALENDAR | words.WORKING
_MONEY_KINDS = (Kind.MONEY, Kind.HOLDING)


@dataclass(frozen=True)
class Wording:
    times: tuple[str, ...] = ()
    periods: float = 1.0  # 4 in "per 4 weeks"
    per_time: bool = False  # the time follows "per"
    working: bool = False  # days are said to be working days
    scales: tuple[float, ...] = ()  # 1000 in kEUR
    currency: str | None = None
    percent: bool = False
    noun: str | None = None  # what is counted: unit, piece, a pack or a measure
    size: float = 1.0  # units in what is counted: 12 in "case of 12", 100 in "per 100"
    per: tuple[str, ...] = ()  # the words after "per" that are no unit of time
    vague: tuple[str, ...] = ()  # words that change a figure by an amount that is not known
    unknown: tuple[str, ...] = ()
    average: bool = False

    @property
    def time(self) -> str | None:
        return self.times[0] if self.times else None

    @property
    def scale(self) -> float:
        return self.scales[0] if self.scales else 1.0

    @property
    def packed(self) -> bool:
        return self.noun in words.PACKS.values()

    @property
    def converts(self) -> bool:
        """Whether a figure would be misread without these words."""
        return bool(self.times or self.scales or self.vague or self.size != 1 or self.packed)

    def over(self, header: "Wording") -> "Wording":
        """A cell's own words, and the header's for whatever they leave open."""
        timed = self if self.times else header
        return replace(
            header,
            times=timed.times,
            periods=timed.periods,
            scales=self.scales or header.scales,
            size=header.size if self.size == 1 else self.size,
            percent=self.percent or header.percent,
        )


NO_WORDS = Wording()


def _parts(tokens: tuple[str, ...]) -> Iterator[str]:
    """Takes apart the words that hold two meanings, such as kEUR and pcs/a."""
    described = False
    for before, word, after in zip(("", *tokens), tokens, (*tokens[1:], ""), strict=False):
        money = before in words.CURRENCIES or after in words.CURRENCIES
        describes = word.isdigit() and after in words.VAGUE_TIMES and before not in words.PER
        if describes or described:  # "3 shifts" speaks of the line, and not of a figure
            described = describes
        elif word in ("a", "an") and before in words.PER and not after.isalpha():
            yield "year"
        elif word in ("a", "an", "each", "every") and after in words.TIMES:
            yield "per"
        elif word == "cent" and before == "per":
            yield "%"
        elif word in ("m", "mm") and money and before not in words.PER:
            yield "million"
        elif word == "t" and after in words.CURRENCIES:
            yield "k"
        elif word == "sek" or word in words.HARMLESS:
            yield word
        else:
            yield from _compound(word)


@lru_cache(maxsize=4096)
def _compound(word: str) -> tuple[str, ...]:
    if word in words.CURRENCIES or word in words.TIMES or word in words.PACKS:
        return (word,)
    if begins := re.match(rf"({'|'.join(_GERMAN_TIMES)})(?=.{{4}})", word):
        return "per", _GERMAN_TIMES[begins[1]]
    for prefix, scale in _PREFIXES.items():
        ends = word.removeprefix(prefix), word.removesuffix(prefix if prefix != "t" else "")
        for rest in ends:
            counted = prefix != "m" and rest in ("pcs", "units", "stk")
            if rest != word and (
                counted or (rest in words.CURRENCIES and rest not in words.COUNTRIES)
            ):
                return scale, rest
    return (word,)


@lru_cache(maxsize=8192)
def wording(tokens: tuple[str, ...]) -> Wording:
    parts = list(_parts(tuple(token for token in tokens if token not in "()")))
    found, per = Wording(), False
    for index, word in enumerate(parts):
        if word in words.PER or word == BREAK:
            per = word != BREAK
            continue
        if word[0].isdigit():
            rest = (w for w in parts[index + 1 :] if w not in _OF_DAYS)
            before = parts[index - 1] if index else ""
            found = _with_number(found, word, per, before, next(rest, ""))
        elif word not in _OF_DAYS:
            found = _with_word(found, word, per)
            per = per and word in ("a", "an", "the")
    if not words.CALENDAR.isdisjoint(parts) or "calendar day" in found.times:
        times = ("calendar day" if time == "day" else time for time in found.times)
        found = replace(found, times=tuple(dict.fromkeys(times)))
    if found.times and (bent := words.FRACTIONS.intersection(parts)):
        found = replace(found, vague=(*found.vague, *bent))
    working = not words.WORKING.isdisjoint(parts) or any(
        w.startswith(("work", "arb")) for w in parts
    )
    return replace(found, working=working)


def _with_number(found: Wording, word: str, per: bool, before: str, following: str) -> Wording:
    number = float(word)
    counts = any(following in kind for kind in (words.ANY_UNITS, words.PIECES, words.MEASURES))
    if following in words.TIMES and 0 < number < _MOST_PERIODS:
        return replace(found, periods=number)
    if word.startswith("000"):
        return _with_scale(found, 10 ** len(word), per)
    of_pack = found.packed and (before in words.PACKS or before in ("of", "x", "a", "de", "zu"))
    if number and (per or counts or following in words.PACKS or of_pack):
        year = re.fullmatch(r"20[1-9]\d", word)
        return (
            replace(found, unknown=(*found.unknown, word)) if year else replace(found, size=number)
        )
    if re.fullmatch(r"10{3}|10{6}", word):
        return _with_scale(found, number, per)
    if re.fullmatch(r"100+|0\.0*1", word):
        return found if following == "%" else replace(found, vague=(*found.vague, word))
    return found if number == 1 else replace(found, unknown=(*found.unknown, word))


def _with_scale(found: Wording, scale: float, per: bool) -> Wording:
    if per:
        return replace(found, size=found.size * scale)
    return replace(found, scales=tuple(dict.fromkeys((*found.scales, scale))))


def _with_word(found: Wording, word: str, per: bool) -> Wording:
    if word in words.FORTNIGHTS:
        found, word = replace(found, periods=2), "weekly"
    if (time := words.TIMES.get(word) or words.PER_TIMES.get(word)) and (
        per or word not in words.TIMES_AFTER_PER
    ):
        per_time = found.per_time or per or word in words.PER_TIMES
        return replace(found, times=tuple(dict.fromkeys((*found.times, time))), per_time=per_time)
    if word in words.SCALES:
        return _with_scale(found, words.SCALES[word], per)
    if word in words.CENTS:
        return replace(_with_scale(found, 0.01, False), currency=found.currency or "")
    if word in words.COUNTRIES:
        return found
    if word in words.CURRENCIES:
        return replace(found, currency=words.CURRENCIES[word])
    if word in words.PERCENT:
        return replace(found, percent=True)
    if per and word not in ("a", "an", "the"):
        found = replace(found, per=(*found.per, word))
    if word in words.VAGUE_SCALES or (word in words.VAGUE_TIMES and (per or not found.times)):
        return replace(found, vague=(*found.vague, word))
    if word in words.PACKS:
        size = 12 if words.PACKS[word] == "dozen" else found.size
        return replace(found, noun=words.PACKS[word], size=size)
    if word in words.MEASURES or word in words.PIECES:
        return found if found.packed else replace(found, noun=words.MEASURES.get(word, "piece"))
    if word in words.ANY_UNITS:
        return replace(found, noun=found.noun or "unit")
    if word in words.AVERAGES:
        return replace(found, average=True)
    if any(
        word in kind for kind in (words.FILLER, words.HARMLESS, words.EVENTS, words.VAGUE_TIMES)
    ):
        return found
    return found if is_garbled(word) else replace(found, unknown=(*found.unknown, word))


def is_garbled(word: str) -> bool:
    """A lone letter that is not ASCII is what a code page has made of ξ or λ."""
    return len(word) == 1 and "\x80" <= word < "\u3000"


def trouble(field: Field, found: Wording) -> str | None:
    """What is wrong with these words for this field, to follow "The header …"."""
    if found.vague:
        known = "minutes, hours, days, weeks, months or years"
        if found.vague[0] in words.VAGUE_TIMES or found.vague[0] in words.FRACTIONS:
            return f'has the unit "{found.vague[0]}", which is not known. Use {known}'
        return "scales its figures. Give them in full, for single units"
    if (
        found.percent
        and field.kind not in (Kind.SHARE, Kind.PERCENT)
        and field.key != "consumption"
    ):
        return "is a percentage. Give the amount itself"
    return _time_trouble(field, found) or _amount_trouble(field, found)


def _convertible_times(field: Field) -> Collection[str]:
    """For a figure that is held in another unit than the working day."""
    if field.key == "time_limit":
        return _SECONDS
    return {*_IN_A_YEAR, "day"} if field.name.endswith("per year)") else ()


def _time_trouble(field: Field, found: Wording) -> str | None:
    if not field.time_power:
        named = {words.TIMES.get(word) for word in words.tokens(field.name)}
        convertible = len(found.times) == 1 and found.time in _convertible_times(field)
        fits = convertible or named.issuperset(found.times)
        return None if fits else "has a unit of time that does not apply. Leave it out"
    if len(found.times) > 1:
        return "has two units of time. Keep one"
    if found.periods != 1:
        round_the_clock = found.time == "hour" and found.periods == 24
        either_days = found.time == "day" and not found.working
        if field.kind is Kind.DURATION or found.average or round_the_clock or either_days:
            return "counts over several periods. Give the figure for one"
    if field.kind is Kind.DURATION:
        if found.per_time:
            return "is per unit of time. Give the time itself"
        odd = () if found.times else found.unknown
    elif found.times:
        inverted = field.kind is Kind.RATE and not found.per_time and (found.per or found.size != 1)
        inverted = inverted and not found.packed
        return (
            "is a time per unit. Give units per time, or call it Cycle time" if inverted else None
        )
    else:
        # With no unit of time, what follows "per" is likely to be one.
        counted = words.ANY_UNITS | words.PIECES | words.PACKS.keys() | {"return", "product"}
        if field.kind is Kind.HOLDING:
            counted |= words.MEASURES.keys() - {"m"}
        odd = tuple(word for word in found.per if word not in counted)
    known = "minutes, hours, days, weeks, months or years"
    return f'has the unit "{odd[-1]}", which is not known. Use {known}' if odd else None


def _amount_trouble(field: Field, found: Wording) -> str | None:
    per_unit, counted = field.key in PER_UNIT_KEYS, field.key in COUNTED_KEYS
    # "Price (1000)" could be in thousands, or for a thousand.
    money = field.kind in _MONEY_KINDS and (found.currency is not None or not per_unit)
    if len(found.scales) > 1 or (found.scales and not money):
        return "scales its figures. Give them in full, for single units"
    if found.size != 1 and not (per_unit or (counted and found.packed)):
        return "scales its figures. Give them in full, for single units"
    if counted and found.currency is not None:
        return "is an amount of money. Give units"
    events = words.EVENTS.intersection(found.per)
    if per_unit and events and field.key != "cycle_time":
        return f"is per {min(events)}. Give the figure for one unit"
    each = set(found.per) & ((words.ANY_UNITS - {"item"}) | words.PIECES | words.PACKS.keys())
    if field.key in ("setup_cost", "setup_days") and each - {"part", "each"}:
        return f"is per {min(each)}. Give the figure for one setup"
    return None


def time_factor(field: Field, found: Wording, settings: Settings) -> float:
    if field.time_power:
        days = unit_days(found.time or "day", settings) * found.periods
        return float(days**field.time_power)
    if field.key == "time_limit":
        return _SECONDS.get(found.time or "", 1)
    if field.kind is Kind.PERCENT and found.time:
        return _IN_A_YEAR.get(found.time, settings.days_per_year) / found.periods
    return 1.0


def amount_factor(field: Field, found: Wording) -> float:
    """For money in thousands, and figures for a pack."""
    return found.scale / found.size if field.key in PER_UNIT_KEYS else found.scale * found.size
