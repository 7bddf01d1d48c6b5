"""What is too large is refused with its own cause and its own limit."""

import pytest

from gpsched.errors import InputError
from gpsched.model import Settings
from gpsched.readers import book_file, read_tables
from tests.readers.lists.books import BOOK
from tests.readers.tables import DEPOT, HEADER, refusal, workbook

ORDER = "王建军 3000斤 上午"


def book_rows(farmers):
    return ["姓名,经度,纬度", *(f"农户{number},109.4,35.7" for number in range(farmers))]


def as_csv(rows):
    return "\n".join(rows).encode()


def as_workbook(rows):
    return workbook({"农户": rows})


def test_a_book_of_60000_rows_is_refused_with_the_books_limit():
    with pytest.raises(InputError, match="more farmers than a farm book's limit of 50000"):
        book_file.parse_book("book.csv", as_csv(book_rows(60_000)), Settings())


@pytest.mark.parametrize("form", [as_csv, as_workbook])
def test_a_book_may_be_as_large_as_its_limit_and_no_larger(form, monkeypatch):
    monkeypatch.setattr(book_file, "BOOK_LIMIT", 20)
    assert len(book_file.parse_book("book", form(book_rows(20)), Settings()).book.farms) == 20
    with pytest.raises(InputError, match="limit of 20"):
        book_file.parse_book("book", form(book_rows(21)), Settings())


@pytest.mark.parametrize("book", [BOOK, None])
@pytest.mark.parametrize("lines_before", [0, 1, 250])
@pytest.mark.parametrize("line", [ORDER + "好" * 50_000, f"1. {ORDER} " * 3500], ids=["one order", "many"])
def test_a_chat_line_of_50000_characters_is_refused_as_too_long(line, lines_before, book):
    text = "\n".join([*[ORDER] * lines_before, line])
    with pytest.raises(InputError) as caught:
        read_tables([("chat.txt", text.encode())], Settings(), book=book)
    (fault,) = (fault for fault in caught.value.faults if fault.row == lines_before + 1)
    assert fault.message == "This line is longer than the limit of 10000 characters."


@pytest.mark.parametrize(("length", "limit"), [(200_000, 131_072), (600_000, 500_000)])
def test_an_endless_line_of_a_table_is_not_called_damage(length, limit):
    (fault,) = refusal(HEADER, DEPOT, "好" * length).faults
    assert (fault.row, fault.message) == (3, f"This line is longer than the limit of {limit} characters.")
