"""Recognises the name of a column or setting, and the unit in it."""

import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from remanelsp.model.fields import PRODUCT, Field, Kind

_UNIT_WORDS = {
    "second": "s sec secs second seconds 秒",
    "minute": "min mins minute minutes minuten 分 分鐘 分钟",
    "hour": "h hr hrs hour hours hourly std stunden 時 时 小時 小时",
    "day": "d day days daily workday workdays tag tage 天 日",
    "week": "w wk wks week weeks weekly woche 週 周",
    "month": "mo mth mths month months monthly monat 月",
    "quarter": "qtr quarter quarters quarterly 季",
    "year": "y yr yrs year years yearly annual annually annum pa jahr 年",
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
CURRENCIES = (
    "usd eur gbp chf jpy cny rmb twd ntd nt us cad aud inr sek nok dkk pln czk brl mxn krw hkd "
    "sgd nzd zar kr zł kč rs fr dollar dollars euro euros 元 円"
)
_MONEY = {*CURRENCIES.split(), *"$€£¥₹₩¤"}
_FILLER_WORDS = (
    "per / % percent in a an of the unit units pcs pc piece pieces item items each ea qty quantity "
    "working work calendar avg average optional required setup run batch lot return kg l m t "
    "i ξ λ α β σ hbar hh mm 每 單 单 位 件 個 个 工 作"
)
_FILLER = {*_MONEY, *_FILLER_WORDS.split()}
_SCALE_WORDS = "k thousand thousands million millions mio cent cents ct pence dozen 千 萬 万 百"
_SCALES = set(_SCALE_WORDS.split())
_TOKEN = re.compile(r"小[時时]|分[鐘钟]|[\u3400-\u9fff]|[^\W\d_\u3400-\u9fff]+|\d+|[/%$€£¥₹₩¢()]")
_TIMED = (Kind.RATE, Kind.HOLDING, Kind.DEVIATION, Kind.DURATION)


@dataclass(frozen=True)
class Header:
    field: Field
    rank: int  # 0 for the field's own name, then its aliases in order; symbols last
    unit: str | None = None  # of time
    percent: bool = False
    fault: str | None = None

    @property
    def symbolic(self) -> bool:
        return self.rank >= 1000


def tokens(text: str) -> list[str]:
    text = re.sub(r"(?i)h[\u0304\u0305¯‾]|ħ|h[ _-]bar\b|\\bar\{h\}", " hbar ", text)
    text = unicodedata.normalize("NFKC", text).translate(
        str.maketrans("[]{}", "()()", "\xad\u200b")
    )
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).casefold()
    return _TOKEN.findall(text.replace("p.a.", " pa ").replace("(s)", "s"))


def squeezed(text: str) -> str:
    """Only the letters, digits and percent signs, in lower case."""
    return "".join(token for token in tokens(text) if token not in "()/")


def _is_known(word: str) -> bool:
    """A lone letter that is not ASCII is what a code page has made of ξ or λ."""
    garbled = len(word) == 1 and "\x80" <= word < "\u3000"
    return word in _FILLER or word in UNITS or word in _SCALES or garbled


def is_unit(text: str) -> bool:
    words = [word for word in tokens(text) if word not in "()"]
    return bool(words) and (all(map(_is_known, words)) or "/" in words or "per" in words)


class Vocabulary:
    """The names of some fields."""

    def __init__(self, *fields: Field) -> None:
        self._names: dict[str, tuple[Field, int]] = {}
        self._symbols = {symbol: field for field in fields for symbol in field.symbols.split()}
        for field in fields:
            plain = re.sub(r" [ξλ]$| \(.*\)$", "", field.name)
            for rank, name in enumerate([plain, *filter(None, field.aliases.split("|"))]):
                for ending in ("", "s"):
                    self._names.setdefault(squeezed(name) + ending, (field, rank))
        self.match = lru_cache(maxsize=4096)(self._match)

    def _match(self, text: str) -> Header | None:
        """The longest known name whose other words are units, filler or in brackets."""
        if len(text) > 150:
            return None
        words, bracketed, depth = [], [], 0
        for token in tokens(text):
            depth = max(0, depth + (token == "(") - (token == ")"))
            if token not in "()":
                words.append(token)
                bracketed.append(depth > 0)
        known = [b or _is_known(w) for w, b in zip(words, bracketed, strict=True)]
        # What follows "per" is a unit, even if it is not one that is known.
        per = next((i for i, word in enumerate(words) if word in ("per", "/")), len(words))
        known[per : per + 2] = [True] * len(known[per : per + 2])
        spans = [(a, b) for a in range(len(words)) for b in range(a + 1, len(words) + 1)]
        for a, b in sorted(spans, key=lambda span: span[0] - span[1]):
            name = "".join("per" if word == "/" else word for word in words[a:b])
            rest = words[:a] + words[b:]
            if name in self._names and not bracketed[a] and all(known[:a] + known[b:]):
                field, rank = self._names[name]
                if name in ("setup", "changeover", "setups", "changeovers"):
                    if _MONEY.intersection(rest):
                        field = self._names["setupcost"][0]
                    elif not UNITS.keys() & rest:
                        continue
                if name in ("returns", "returnrate") and UNITS.keys() & rest:
                    field = PRODUCT["returns_per_day"]  # a bare "Returns" is the fraction
                if rank and field.kind is Kind.RATE and _MONEY.intersection(rest):
                    continue  # "Sales ($)" is no demand
                return _header(field, rank, rest, text)
        if words and words[0] in self._symbols and all(known[1:]):
            return _header(self._symbols[words[0]], 1000, words[1:], text)
        return None

    def suggest(self, text: str) -> Field | None:
        """The field that this is likely a misspelling of."""
        words = tokens(re.sub(r"[(\[].*", "", text[:150]))
        bare = [w for w in words if w.isalpha() and w not in _FILLER and w not in UNITS]
        for candidate in (words, bare):
            if close := get_close_matches("".join(candidate), self._names, n=1, cutoff=0.82):
                return self._names[close[0]][0]
        return None


def _header(field: Field, rank: int, rest: list[str], text: str) -> Header:
    if not field.numeric:
        return Header(field, rank)
    # "Demand d (units/year)" and "Holding cost h (per year)" carry a symbol, not a second unit.
    if rest[:1] and rest[0] in field.symbols.split():
        rest = rest[1:]
    units = list(dict.fromkeys(UNITS[word] for word in rest if word in UNITS))
    percent = "%" in rest or "percent" in rest
    unit = units[0] if units else None
    if unit == "day" and "calendar" in rest and field.kind is Kind.DURATION:
        unit = "calendar day"
    trouble = _trouble(field, rest, units, percent)
    fault = trouble and f'The header "{text}" {trouble}, as in "{field.label()}".'
    return Header(field, rank, unit, percent, fault)


def _trouble(field: Field, rest: list[str], units: list[str], percent: bool) -> str | None:
    share = field.kind in (Kind.SHARE, Kind.PERCENT)
    if field.key == "time_limit":
        return None if set(units) <= {"second", "minute", "hour"} else "is in days. Use seconds"
    if _SCALES.intersection(rest) or "¢" in rest or any(re.fullmatch(r"1?00+", w) for w in rest):
        return "scales its figures. Give them in full, for single units"
    if percent and not share:
        return "is a percentage. Give the amount itself"
    if field.kind not in _TIMED:
        counted = field.key in ("days_per_year", "days_per_week", "hours_per_day", "holding_rate")
        return (
            "has a unit of time, which does not apply. Leave it out"
            if units and not counted
            else None
        )
    if len(units) > 1:
        return "has two units of time. Keep one"
    per = next((i for i, word in enumerate(rest) if word in ("per", "/")), None)
    if field.kind is Kind.RATE and per and rest[per - 1] in UNITS and not UNITS.keys() & rest[per:]:
        return "is a time per unit. Give units per time"
    unknown = [word for word in rest if word not in _FILLER and word not in UNITS]
    if per is not None and any(word.isdigit() for word in rest[per:]):
        return "counts over several periods. Give the figure for one"
    if unknown and not units and (per is not None or field.kind is Kind.DURATION):
        known = "minutes, hours, days, weeks, months or years"
        return f'has the unit "{unknown[-1]}", which is not known. Use {known}'
    return None
