"""A made-up farm book, and lists read with it."""

from pathlib import Path

from gpsched.model import Settings, clock
from gpsched.readers import read_tables
from gpsched.readers.book_file import parse_book

FILES = Path(__file__).parent / "files"
BOOK = parse_book("book.xlsx", (FILES / "book.xlsx").read_bytes(), Settings()).book


def reading(text, book=BOOK, choices=None):
    data = text if isinstance(text, bytes) else text.encode()
    return read_tables([("list", data)], Settings(), choices, book=book)


def orders(text, book=BOOK, choices=None):
    """Each order as "id grading_kg precooling_kg window"."""
    return [
        f"{f.id} {f.grading_kg:g} {f.precooling_kg:g} {clock(f.window_start_min)}-{clock(f.window_end_min)}"
        for f in reading(text, book, choices).table.farms
    ]
