"""A made-up day of three farmers, planned by hand."""

import datetime
from dataclasses import replace

from gpsched.day import Day, Inputs, Planned
from gpsched.model import FarmTable, Settings, Site, price
from gpsched.readers import depot_at
from gpsched.readers.book_file import book_farm
from gpsched.season import DoneVisit, Fees, close_day
from gpsched.season.following import numbered
from gpsched.season.history import BookHistory
from tests.days import route

MONDAY = datetime.date(2026, 7, 13)
FEES = Fees(grading_per_kg=0.3, precooling_per_kg=0.45, grading_minimum=200)


def farm(farm_id, name, village, lon, grading_kg, precooling_kg=0):
    phone = f"1300000000{farm_id}"
    return Site(farm_id, lon, 35.76, 420, 1080, grading_kg, precooling_kg, name, village=village, phone=phone)


TABLE = FarmTable(
    (
        depot_at(109.42, 35.76),
        farm("1", "张建军", "东沟村", 109.45, 1500, 1000),
        farm("2", "张建军", "南坡村", 109.55, 500),
        farm("3", "=王建", "东沟", 109.46, 900),
    )
)
INPUTS = Inputs.build(TABLE, Settings())
PLAN = price(INPUTS.problem, [route("grader", ("1", 480), ("2", 560)), route("precooler", ("1", 540))])
DAY = Day("Monday", INPUTS, Planned(INPUTS, PLAN), date=MONDAY).stamped()
FARMS = [book_farm(site, "wgs84") for site in TABLE.farms]
DONE = (
    DoneVisit("1", "grading", 1480, 485, 540),
    DoneVisit("1", "precooling", 1005.5),
    DoneVisit("2", "grading", 500),
)


def closed(book, days_later=0, done=DONE, fees=FEES):
    table = numbered(TABLE, Settings(), BookHistory(book))
    problem = replace(INPUTS.problem, table=table)
    return close_day(MONDAY + datetime.timedelta(days_later), problem, PLAN, done, fees)


def moved(entry, metres):
    return replace(entry, lat=entry.lat + metres / 111_200)
