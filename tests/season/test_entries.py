"""What the farm book takes as a name and a phone."""

from dataclasses import replace

import pytest

from gpsched.errors import InputError
from gpsched.storage import BookStore, Store
from tests.season.days import FARMS


@pytest.fixture
def book():
    return BookStore(Store())


@pytest.mark.parametrize("name", ["", "  ", "。"])
def test_a_name_cannot_be_emptied(book, name):
    seen = book.add(FARMS[0])
    with pytest.raises(InputError, match="Give the farmer's name"):
        book.update((seen, replace(seen, name=name)))


@pytest.mark.parametrize("phone", ["abc", "123", "1300000000", "13000000001 / 130000000022"])
def test_what_cannot_be_rung_is_refused_as_a_phone(book, phone):
    with pytest.raises(InputError, match="phone"):
        book.add(replace(FARMS[0], phone=phone))


@pytest.mark.parametrize(
    "phone", ["", "+86 130 0000 0001", "0911-3621000", "13000000001（儿子）", "(415) 555 0100"]
)
def test_a_phone_is_kept_as_it_is_written(book, phone):
    assert book.add(replace(FARMS[0], phone=phone)).phone == phone


def test_a_nameless_farm_from_a_table_can_still_get_a_phone(book):
    (seen,) = book.enrol([replace(FARMS[0], name="", phone="")]).new
    book.update((seen, replace(seen, phone="13000000001")))
    assert book.book().farms[0].phone == "13000000001"


def test_a_table_gives_the_book_no_word_for_a_phone(book):
    assert [farm.phone for farm in book.enrol([replace(FARMS[0], phone="无")]).new] == [""]
