"""Whose village and phone a table gives. The people and their numbers are made up."""

import pytest

from gpsched.exports import write_farms
from gpsched.i18n import language
from gpsched.model import Settings
from gpsched.readers.book_file import parse_book
from tests.readers.tables import DEPOT, FARM, HEADER, one_farm, reading

FARMERS, OTHERS = "13000000001", "13900000009"


def farm(**cells):
    return reading(*one_farm(**cells)).table.farms[0]


@pytest.mark.parametrize("own", ["农户电话", "电话", "联系人手机号码", "Phone", "老板电话"])
@pytest.mark.parametrize(
    "other", ["收购商电话", "电话(收购商)", "司机手机", "村干部联系方式", "Buyer's phone"]
)
def test_the_phone_is_the_farmers_wherever_anothers_stands(own, other):
    assert farm(**{other: OTHERS, own: FARMERS}).phone == FARMERS


def test_the_book_gets_the_farmers_phone():
    data = "\n".join(one_farm(收购商电话=OTHERS, 农户电话=FARMERS)).encode()
    assert parse_book("book.csv", data, Settings()).book.farms[0].phone == FARMERS


def test_a_farmer_with_no_phone_does_not_get_the_buyers():
    site = farm(收购商电话=OTHERS, 农户电话="")
    assert (site.phone, site.notes) == ("", (("收购商电话", OTHERS),))


def test_of_two_alike_headers_the_one_beside_the_buyer_is_the_buyers():
    table = reading(f"{HEADER},收购商,电话,户数,电话", DEPOT, f"{FARM},老刘,{OTHERS},1,{FARMERS}").table
    assert table.farms[0].phone == FARMERS


@pytest.mark.parametrize(("own", "phone"), [(FARMERS, FARMERS), ("", OTHERS)])
def test_a_spare_number_counts_only_where_the_first_is_missing(own, phone):
    assert farm(备用电话=OTHERS, 手机=own).phone == phone


def test_a_phone_that_was_saved_as_a_decimal_loses_its_point():
    assert farm(电话=f"{FARMERS}.0").phone == FARMERS


def test_the_village_is_not_the_buyers():
    assert farm(**{"Buyer's village": "南沟村", "Village": "北梁村"}).village == "北梁村"


def test_the_depot_has_the_centres_number():
    table = reading(f"{HEADER},中心电话,电话", f"{DEPOT},0911-000000,", f"{FARM},,{FARMERS}").table
    assert [site.phone for site in table.sites] == ["0911-000000", FARMERS]


def test_two_phones_of_unknown_people_are_asked_about():
    found = reading(*one_farm(甲方电话=OTHERS, 乙方电话=FARMERS))
    assert found.table.farms[0].phone == ""
    assert [warning.flag for warning in found.warnings] == ["--column phone=I | --column phone=J"]


@pytest.mark.parametrize(("column", "phone"), [("J", FARMERS), (None, "")])
def test_the_answer_settles_the_phone(column, phone):
    found = reading(*one_farm(甲方电话=OTHERS, 乙方电话=FARMERS), columns={"phone": column})
    assert (found.table.farms[0].phone, found.warnings) == (phone, ())


@pytest.mark.parametrize("code", ["en", "zh"])
@pytest.mark.parametrize("other", ["甲方电话", "农户电话"])
def test_the_answer_holds_in_a_file_that_is_written(code, other, tmp_path):
    table = reading(*one_farm(**{other: OTHERS, "乙方电话": FARMERS}), columns={"phone": "J"}).table
    with language(code):
        write_farms(table, [path := tmp_path / "clean.csv"])
    assert reading(path.read_bytes()).table.farms[0].phone == FARMERS


def test_the_notes_keep_the_tables_own_headers_in_their_order():
    cells = {"面积": "3亩", "联系手机": FARMERS, "备注": "路窄", "所在村": "北梁村"}
    site = farm(**cells)
    assert (site.village, site.phone, site.notes) == ("北梁村", FARMERS, tuple(cells.items()))
