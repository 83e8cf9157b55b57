"""What the labels of a wave file mean."""

import re
import unicodedata
from functools import lru_cache

PEAK_TO_ENERGY = 0.857
PERIODS = ("energy", "peak", "period")  # the last is a period of no stated kind

_PATTERNS = {
    "height": r"h ?(s|m0|mo|sig)?|swh|wvht|vhm0|(sig(nificant)? ?)?(wave ?)?height",
    "energy": r"t ?e|v?tm ?1 ?0|(wave ?)?energy ?(wave ?)?period",
    "peak": r"t ?p|dpd|vtpk|pp1d|(wave ?)?(peak|dominant) ?(wave ?)?period",
    "period": r"t|(wave ?)?period",
    "weight": r"weight(s|ing)?|p|jpd|prob(abilit(y|ies))?|counts?|n|percent(age)?|pct"
    r"|fraction|share|hours( per year)?"
    r"|((probability|frequency|number) of )?occurr?ences?|freq(uency)?",
    "time": r"(date ?)?time( ?(index|stamp|utc))?|date|yy|yyyy|year",
    "total": r"((grand|row|column) )?(totals?|sum|all)|σ|mean|average",
}
_METRES = {"ft": 0.3048, "feet": 0.3048, "cm": 0.01, "mm": 0.001}
_UNITS = {
    "m",
    "s",
    "sec",
    "seconds",
    "metres",
    "meters",
    "in",
    "contour",
    "bin",
    "center",
    "centre",
}


def words(label: str) -> list[str]:
    """The letters and digits of a label, in lower case."""
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", label).lower())


@lru_cache(maxsize=1000)
def meaning(label: str) -> str | None:
    """Which of the known quantities a label names, if any."""
    if label.strip() == "%":
        return "weight"
    parts = words(re.sub(r"[(\[].*?[)\]]", " ", label))
    while parts:
        # The name may stand alone, or beside its symbol, as in "Energy period Te".
        for text in (" ".join(parts), " ".join(parts[:-1]) if len(parts) > 2 else ""):
            for name, pattern in _PATTERNS.items():
                if re.fullmatch(pattern, text) and (
                    text == " ".join(parts) or re.fullmatch(pattern, parts[-1])
                ):
                    return (period_named(label) or name) if name == "period" else name
        if parts[-1] not in _UNITS and parts[-1] not in _METRES and not parts[-1].isdigit():
            return None
        parts.pop()
    return None


def period_named(text: str) -> str | None:
    """The kind of period that free text mentions, if it mentions just one."""
    said = " ".join(words(text))
    patterns = {"energy": r"\b(te|energy period)\b", "peak": r"\b(tp|peak|dominant)\b"}
    kinds = [kind for kind, pattern in patterns.items() if re.search(pattern, said)]
    return kinds[0] if len(kinds) == 1 else None


def height_unit(label: str, notes: list[str]) -> float:
    """Metres in the unit that a label gives for heights."""
    for word in words(label):
        if word in _METRES:
            notes.append(f"Heights were converted from {word} to metres.")
            return _METRES[word]
    return 1.0


def period_factor(kind: str, notes: list[str]) -> float:
    """What turns a period of this kind into an energy period."""
    if kind != "peak":
        return 1.0
    notes.append(f"Peak periods became energy periods: Te = {PEAK_TO_ENERGY} Tp.")
    return PEAK_TO_ENERGY


def conflict(said: str, asked: str) -> str:
    """The message for a file and a case that disagree."""
    return (
        f'the file gives {said} periods, but site.period = "{asked}". '
        "Remove that key, or correct the label."
    )
