"""The hours that words such as 上午, 下午 and 全天 stand for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DayParts:
    """In minutes from midnight. The whole day runs from `morning_from` to `afternoon_until`."""

    morning_from: float = 420.0
    morning_until: float = 720.0
    afternoon_from: float = 780.0
    afternoon_until: float = 1080.0
