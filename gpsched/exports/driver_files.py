"""The files for the drivers' phones: their names, and one archive of them all."""

import io
import zipfile
from collections.abc import Collection

from gpsched.exports.route_page import route_page
from gpsched.exports.route_sheet import RouteSheet, route_sheet, route_text
from gpsched.figures import file_name, one_line, truck_name
from gpsched.model import Plan, Problem, VehicleId

# In characters, which take up to four of a file name's 255 bytes.
_LONGEST_STEM = 48


def driver_file_name(problem: Problem, vehicle: VehicleId, ending: str) -> str:
    """The truck, its plate and its driver, then the date and the version."""
    stem = one_line(truck_name(vehicle)).replace(" · ", "-").lstrip(". ")
    if len(stem) > _LONGEST_STEM:
        stem = f"{stem[: _LONGEST_STEM - 16]}…{stem[-15:]}"
    return file_name(stem, problem, ending)


def driver_file(sheet: RouteSheet, ending: str) -> bytes:
    """The content of a .txt, .html or .png."""
    if ending == ".png":
        # Loaded here, so that no other format waits for Pillow.
        from gpsched.exports.route_picture import route_picture

        return route_picture(sheet)
    # Without the byte order mark, some phones and older Notepads guess another encoding.
    return route_page(sheet) if ending == ".html" else f"{route_text(sheet)}\n".encode("utf-8-sig")


def drivers_zip(
    problem: Problem, plan: Plan, pictures: bool = False, broken: Collection[VehicleId] = ()
) -> bytes:
    """A text and a web page for each truck that goes out, and a picture if asked for."""
    content, taken = io.BytesIO(), set()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for position, trip in enumerate(plan.trips, 1):
            sheet = route_sheet(problem, plan, trip, broken)
            stem = driver_file_name(problem, trip.vehicle, "")
            while stem.casefold() in taken:
                stem += f" ({position})"
            taken.add(stem.casefold())
            for ending in (".txt", ".html", ".png") if pictures else (".txt", ".html"):
                archive.writestr(stem + ending, driver_file(sheet, ending))
    return content.getvalue()
