"""What a column's name says: its role, its level, and the model or desk that it belongs to."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

MEASURES = ("var", "es")
OUTCOMES = ("pnl", "returns", "loss")
_PNL = r"\b(p ?(&|n|/|and)? ?l|apl|profits? ?(&|and|/|or)? ?loss(es)?|profit)\b"
_OUTCOME = rf"({_PNL}|\breturns?\b|\bloss(es)?\b)"
_BREACH = "exceptions?|(exceed|breach|violat|overshoot)[a-z]*|viols?|hits?"
# The first pattern that matches decides.
_ROLES = (
    ("disregarded", r"\b(disregard\w*|waived|waiver|excused)\b"),
    ("explanation", r"\b(explanations?|comments?|commentary|reasons?|cause)\b"),
    ("", r"\b(cum\w*|ytd|mtd|limit|utili[sz]ation|usage)\b"),
    ("breach", rf"\b({_BREACH}|var flag)\b"),
    (
        "",
        r"\bflag\b"
        rf"|\b(unexplained|residual|budget\w*|target|fees?|commissions?|intraday) {_OUTCOME}",
    ),
    ("model", r"^(risk )?(model|method|forecaster)( name| id)?$"),
    ("es", r"\b(es|cvar|tvar|etl|expected ?shortfall|conditional (var|value at risk))\b"),
    ("var", r"\b(var|value ?at ?risk)\b"),
    ("date", r"\b(\w*dates?|datum|fecha)\b|^(day|time|timestamp|datetime|as ?of|cob)$"),
    ("hypothetical", rf"\b(hypo\w*|hpl)\b|\b(clean|static|frozen|buy and hold) {_OUTCOME}"),
    (
        "risk_theoretical",
        r"theoretical|\b(rtpl|rtpnl|theo)\b"
        rf"|\b(rt|risk( based)?|model(led)?|predicted|explained|sensitivity( based)?) {_OUTCOME}",
    ),
    ("pnl", _PNL),
    ("returns", r"\b((log)?returns?|ret)\b"),
    ("loss", r"\bloss(es)?\b"),
    ("pit", r"\bpits?\b|^probability integral transform$"),
    ("desk", r"^(trading )?(desk|book|portfolio)( name| id)?$"),
    ("price", r"\b(close|closing|prices?|last|nav|adjusted|adjclose|settle(ment)?)\b"),
)
_PATTERNS = dict(_ROLES)
ROLES = tuple(role for role in _PATTERNS if role)
_HORIZON = r"(?<![\d.,])\d+[ _-]?(d|days?)(?![a-z])"
_JOINT = r"(?<=[a-z])(?=P[n&]?L|VaR|Date|Return|Loss|Close|Price|Breach|ES(?![a-zA-Z]))"
_USUAL = (0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999)
_MEASURE = rf"[ct]?var|es|etl|risk|shortfall|q|quantile|alpha|level|{_BREACH}"
# What is left of a name without these is its label.
_NO_LABEL = (
    r"profits?[ _]?(&|and|/|or)?[ _]?loss(es)?|p ?(&|n|/|and)? ?l|[ah]pl|rtpn?l|(log)?returns?|ret"
    r"|value[ _-]?at[ _-]?risk|(conditional[ _])?[ct]?var|es|etl|expected[ _]?shortfall|pits?"
    rf"|{_BREACH}|flag|loss(es)?|profit|hypo[a-z]*|clean|(risk[ _-])?theo[a-z]*"
    r"|disregard[a-z]*|explanations?|comments?|daily|actual|reali[sz]ed|forecasts?|log|quantile"
    r"|alpha(?=[(.]\d*\W*$)|adj(usted|close)?|close|closing|prices?|(px_)?last|nav|trade|settle(ment)?"
)
_QUANTMOD = r"([^a-z]+)\.(Open|High|Low|Close|Volume|Adjusted)"  # whose ticker may be LOW or ES
_UNIT = r"[(\[](in )?(%|[$€£¥]|[A-Z]{3})?( ?(k|m|mn|bn|'?000s?))?[ %]*[)\]]"


def flag(role: str) -> str:
    """The command-line flag that names a role's column."""
    return "--return" if role == "returns" else f"--{role.replace('_', '-')}"


def plain(header: str) -> str:
    """A name without its case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())


def _spaced(header: str) -> str:
    text = re.sub(_JOINT, " ", unicodedata.normalize("NFKC", header[:200]))
    return re.sub(_HORIZON, " ", text, flags=re.I)


def words_of(header: str) -> str:
    """The English words of a name, in lower case, with single spaces."""
    if quote := re.fullmatch(_QUANTMOD, header):
        return quote[2].lower()
    return " ".join(re.findall(r"[a-z&/]+", plain(_spaced(header))))


def loss_sign(header: str, otherwise: int) -> int:
    """1 if a header says that its column is positive for a loss, and -1 if for a gain."""
    words = words_of(header)
    if any(re.search(_PATTERNS[role], words) for role in ("pnl", "returns")):
        return -1
    return 1 if re.search(_PATTERNS["loss"], words) else otherwise


@lru_cache(maxsize=4096)
def role_of(header: str) -> str:
    """What a header says its column is; an empty string if nothing."""
    words = words_of(header)
    if re.fullmatch(r"var[\W_]*(model|method)", plain(header)):
        return "model"
    return next((role for role, pattern in _ROLES if re.search(pattern, words)), "")


class Level(NamedTuple):
    """A level in a name. It is not ``firm`` if the digits could mean something else."""

    firm: bool
    usual: bool
    in_full: bool
    value: float
    span: tuple[int, int]


def _levels(text: str) -> Iterator[Level]:
    for found in re.finditer(r"(\d+|(?<![a-z\d])(?=\.\d))(?:([.,_p])(\d+))? ?(%?)", text):
        whole, mark, part, sign = (each or "" for each in found.groups())
        if not (whole or part):
            continue
        before, after = text[: found.start()], text[found.end() :]
        follows = re.search(rf"(?<![a-z])({_MEASURE})[\W_]*$", before)
        glued = before[-1:].isalpha() and not follows
        beside = bool(follows or (not glued and re.match(rf"[\W_]*({_MEASURE})(?![a-z])", after)))
        if level := _level(whole, part, sign, beside, glued, found.span()):
            if mark == "_" and not level.usual:  # as in VaR_99_1, the first of several
                span = found.span(1)
                level = _level(whole, "", "", beside, glued, span) or level
            yield level
        elif part and (
            level := _level(part, "", sign, False, False, (found.start(3), found.end()))
        ):
            yield level  # as in HS250_99


def _level(
    whole: str, part: str, sign: str, beside: bool, glued: bool, span: tuple[int, int]
) -> Level | None:
    if not part and len(whole) > 2 and whole[0] in "09":
        whole, part = whole[:2], whole[2:]
    number = float(f"{whole or 0}.{part or 0}")
    share = number / 100 if sign or number >= 1 else number
    value = round(max(share, 1 - share), 12)
    if not (0.5 < share < 1 or 0 < share <= 0.1):
        return None
    usual, in_full = value in _USUAL, share > 0.5
    if sign or (beside and (in_full or number < 1)):
        return Level(True, usual, in_full, value, span)
    if usual and (in_full or number < 1):
        return Level(not glued, usual, in_full, value, span)
    return Level(False, usual, False, value, span) if beside and number in (1, 2.5, 5, 10) else None


@lru_cache(maxsize=4096)
def level_in(header: str) -> Level | None:
    """The confidence level in ``VaR 99%``, ``var975``, ``alpha(1%)`` or ``Normal95``."""
    return max(_levels(_spaced(header).lower()), default=None)


@lru_cache(maxsize=4096)
def label_of(header: str, with_level: bool = False) -> str:
    """A name without its role, its units, and its level if it is ``with_level``."""
    if quote := re.fullmatch(_QUANTMOD, header):
        return quote[1]
    text = _spaced(header)
    if with_level and (level := level_in(header)):
        text = f"{text[: level.span[0]]} {text[level.span[1] :]}".replace("( )", "()")
    text = re.sub(rf"(?i)(?<![^\W\d_])({_NO_LABEL})(?![^\W\d_])", " ", text)
    return tidy(re.sub(rf"{_UNIT}|^\d[a-z]?\. ", " ", re.sub(r"VaR(?![a-z])", " ", text)))


def tidy(label: str) -> str:
    """A label without the marks that held its other words."""
    bare = re.sub(r"[(\[][\W_]*[)\]]", " ", label)
    bare = re.sub(r"[_.:,/|-]* [ _.:,/|-]*", " ", bare).strip(" _.:,/|%-")
    return bare[1:-1].strip() if re.fullmatch(r"\([^()]*\)", bare) else bare


def tokens(label: str) -> frozenset[str]:
    """The words and numbers of a label, for telling whether it holds another."""
    return frozenset(re.findall(r"[^\W_]+", label.casefold()))


def without(label: str, other: str) -> str:
    """A label without the words of another."""
    words = tokens(other)
    return tidy(re.sub(r"[^\W_]+", lambda x: " " if x[0].casefold() in words else x[0], label))
