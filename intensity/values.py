"""Intensity values as people write them: `VI`, `vi-vii`, `6.5`, `4+`, `3(4)`, `<5?`, `NF`."""

import re
from dataclasses import dataclass
from enum import StrEnum

from intensity.errors import IntensityError
from intensity.scales import Scale, parse_scale, to_mmi

WEAKEST_FELT_MMI = 2.0
STRONGEST_MMI = 12.0


class ValueKind(StrEnum):
    """What a report says about the intensity."""

    EXACT = "exact"
    RANGE = "range"
    AT_LEAST = "at-least"
    AT_MOST = "at-most"
    FELT = "felt"
    NOT_FELT = "not-felt"
    DAMAGE = "damage"


@dataclass(frozen=True, kw_only=True)
class IntensityValue:
    """One value, as written (`text`, `scale`) and as MMI.

    The intensity lies between `low_mmi` and `high_mmi`, both included. `mmi` is the one number
    that stands for it, or None where the report gives only a limit.
    """

    text: str
    scale: Scale
    kind: ValueKind
    mmi: float | None
    low_mmi: float
    high_mmi: float
    uncertain: bool = False


_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_DEGREE = r"(\d+(?:[.,]\d+)?|[ivx]+)"
_SYMBOLS = str.maketrans(
    {"\u2013": "-", "\u2014": "-", "\u2212": "-", "\u2264": "<=", "\u2265": ">="}
    # East Asian texts write each Roman numeral as one character.
    | {chr(0x2170 + index): numeral for index, numeral in enumerate(_ROMAN)}
)

# Damage begins at VI on the twelve-degree scales, and structural damage at VII. SF, HF, SD and HD
# are DBMI's codes; it counts SD, slight damage, as 5.6. S (strongly felt), G (damage) and A to E
# (damage to one building) are CFTI's.
_WORDS = {
    r"nf|not[-_]?felt|0(?:[.,]0+)?": (ValueKind.NOT_FELT, 1.0, 1.0),
    r"[sh]?f|felt|s": (ValueKind.FELT, WEAKEST_FELT_MMI, STRONGEST_MMI),
    r"sd|slightdamage": (ValueKind.DAMAGE, 5.0, STRONGEST_MMI),
    r"[a-eg]|damaged?": (ValueKind.DAMAGE, 6.0, STRONGEST_MMI),
    r"hd|heavydamage": (ValueKind.DAMAGE, 7.0, STRONGEST_MMI),
}


def parse_intensity(text: str | float, scale: Scale = Scale.MMI) -> IntensityValue:
    """Read a value written on `scale`, or raise IntensityError saying what is wrong with it."""
    scale = parse_scale(scale)
    written = str(text).strip()
    bare = written.casefold().translate(_SYMBOLS)
    if re.search(r"[\divx]\s+[\divx]", bare):  # Closing up "V I" or "1 2" would be a guess.
        raise _unreadable(written)
    bare = re.sub(r"[\s?~]", "", bare)
    # CFTI follows a code with the degree that it counts for, as in S(V).
    bracketed = re.fullmatch(r"(?:[a-fs](?=\([ivx]))?\(([^()]+)\)|\[(.+)\]", bare)
    if bracketed:
        bare = bracketed[1] or bracketed[2]
    uncertain = bool(bracketed) or any(mark in written for mark in "?~(")

    best: float | None = None
    for pattern, (word_kind, word_low, word_high) in _WORDS.items():
        if re.fullmatch(pattern, bare):
            kind, low, high = word_kind, word_low, word_high
            break
    else:
        kind, best, low, high = _read_degrees(bare, written, scale)
        best = None if best is None else to_mmi(best, scale)
        low = to_mmi(low, scale)
        high = STRONGEST_MMI if kind is ValueKind.AT_LEAST else to_mmi(high, scale)
    return IntensityValue(
        text=written,
        scale=scale,
        kind=kind,
        mmi=best,
        low_mmi=low,
        high_mmi=high,
        uncertain=uncertain,
    )


def _read_degrees(
    bare: str, written: str, scale: Scale
) -> tuple[ValueKind, float | None, float, float]:
    """The kind, and the best, lowest and highest degree on the value's own scale."""

    def degree(token: str) -> float:
        if token in _ROMAN:
            value = _ROMAN.index(token) + 1.0
        elif token[0].isdigit():
            value = float(token.replace(",", "."))
        else:
            raise _unreadable(written)
        to_mmi(value, scale)  # Refuses a degree that the scale does not have.
        return value

    if match := re.fullmatch(_DEGREE, bare):
        value = degree(match[1])
        return ValueKind.EXACT, value, value, value
    if match := re.fullmatch(rf"{_DEGREE}(?:-+|/|to|or){_DEGREE}", bare):
        low, high = sorted((degree(match[1]), degree(match[2])))
        return ValueKind.RANGE, (low + high) / 2, low, high
    if match := re.fullmatch(rf"{_DEGREE}\(-?{_DEGREE}\)", bare):
        value, other = degree(match[1]), degree(match[2])
        return ValueKind.RANGE, value, min(value, other), max(value, other)
    if match := re.fullmatch(rf"{_DEGREE}([+-])", bare):
        value = degree(match[1])
        other = min(value + 0.5, scale.highest) if match[2] == "+" else max(value - 0.5, 1.0)
        return ValueKind.RANGE, (value + other) / 2, min(value, other), max(value, other)
    if match := re.fullmatch(rf"([<>])(=?){_DEGREE}", bare):
        value = degree(match[3])
        # Degrees are whole steps, so "below V" is "IV at most".
        step = 1.0 if not match[2] and value.is_integer() else 0.0
        if match[1] == "<":
            return ValueKind.AT_MOST, None, 1.0, max(value - step, 1.0)
        return ValueKind.AT_LEAST, None, min(value + step, scale.highest), scale.highest
    raise _unreadable(written)


def _unreadable(written: str) -> IntensityError:
    return IntensityError(
        f"Cannot read {written!r} as an intensity. "
        "Write it like VI, 6.5, VI-VII, 4+, 3(4), <5, 5?, F, NF or D."
    )
