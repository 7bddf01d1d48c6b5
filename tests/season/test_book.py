"""The farm book in the store."""

from dataclasses import replace

import pytest

import gpsched
from gpsched.i18n import language
from gpsched.model import Settings
from gpsched.readers import depot_at
from gpsched.readers.book_file import book_farm, parse_book
from gpsched.samples import SAMPLES
from gpsched.season import search
from gpsched.season.enrolment import find_in_book
from gpsched.season.statements import accounts
from gpsched.season.workbooks import book_workbook
from gpsched.storage import BookStore, ChangedElsewhere, LedgerStore, Store
from tests.season.days import FARMS, closed, moved


@pytest.fixture
def store():
    store = BookStore(Store())
    store.enrol(FARMS)
    return store


def test_a_table_adds_only_what_is_new_and_a_changed_place_is_a_question(store):
    first, second, third = FARMS
    before = store.book().farms
    found = store.enrol(
        [moved(replace(first, id="9", crop="peach"), 30), moved(second, 400), replace(third, village="")]
    )
    assert not found.new and [(m.known.village, m.given.lat) for m in found.moved] == [
        ("南坡村", moved(second, 400).lat)
    ]
    assert store.book().farms == (replace(before[0], crop="peach"), *before[1:])


def test_a_namesake_elsewhere_and_a_second_orchard_are_new_farms(store):
    namesake = moved(replace(FARMS[0], village="北梁村", phone="13000000009"), 9000)
    found = store.enrol([namesake, FARMS[2], moved(FARMS[2], 700)])
    assert [(farm.id, farm.village) for farm in found.new] == [
        ("4", "北梁村"),
        ("5", "东沟"),
    ] and not found.moved


def test_farms_without_names_are_known_by_their_places(store):
    nameless = [replace(moved(farm, 5000), name="", village="", phone="") for farm in FARMS]
    assert len(store.enrol(nameless).new) == 3
    assert not store.enrol(replace(farm, id="77") for farm in nameless).new


def test_samples_never_enter_the_book(store):
    for sample in SAMPLES:
        sites = gpsched.read(sample.farms, sample.settings).table.farms
        assert not store.enrol(book_farm(site, "wgs84") for site in sites).new


def test_an_answer_is_remembered_until_a_new_namesake_joins(store):
    store.remember("张建军", "1")
    store.remember("张 建军", "2")
    assert [farm.aliases for farm in store.book().farms] == [(), ("张 建军",), ()]
    store.add(moved(replace(FARMS[0], village="北梁村"), 9000))
    assert not store.book().by_alias


def test_two_tabs_do_not_overwrite_each_others_entry(store):
    seen = store.book().farms[0]
    store.update((seen, replace(seen, phone="13900000000")))
    for change in (lambda: store.update((seen, replace(seen, name="x"))), lambda: store.delete(seen)):
        with pytest.raises(ChangedElsewhere):
            change()
    assert store.book().farms[0] == replace(seen, phone="13900000000")


def test_merging_joins_the_statements_and_deleting_can_take_the_name_off_them(store):
    ledger = LedgerStore(Store())
    ledger.close(closed(store.book()))
    first, second, _third = store.book().farms
    store.merge(second, first)
    kept = store.book().farms[0]
    assert (kept.village, kept.phone, len(accounts(ledger.days()))) == (
        "南坡村",
        "13000000002 / 13000000001",
        1,
    )
    store.delete(kept, from_ledger=True)
    (account,) = accounts(ledger.days())
    assert account.fee_total == 1096.48 and "张建军".encode() not in Store().path.read_bytes()
    assert store.add(first).number > 3


def test_search_by_name_village_phone_and_pinyin(store):
    found = [
        [farm.id for farm in search(store.book(), words)]
        for words in ("建军 东沟", "0002", "zjj", "wangjian", "李")
    ]
    assert found == [["1"], ["2"], ["1", "2"], ["3"], []]


@pytest.mark.parametrize("code", ["en", "zh"])
def test_the_export_reads_back_whole(store, code):
    seen = store.book().farms[2]
    details = {
        "crop": "pear",
        "barred_types": ("large", "grader"),
        "notes": "路窄",
        "aliases": ("老王", "王建 东沟"),
    }
    store.update((seen, replace(seen, id="007", approximate=True, **details)))
    depot = replace(depot_at(109.42, 35.76, "中心"), window_start_min=360)
    book = replace(store.book(), depots=(depot,))
    with language(code):
        found, warnings, _has_ids = parse_book("book.xlsx", book_workbook(book, "wgs84"), Settings())
    assert (found.farms, found.depots, warnings) == (
        tuple(replace(f, number=0) for f in book.farms),
        (depot,),
        (),
    )


def test_another_farmer_in_the_same_row_and_at_the_same_loading_point_is_not_taken_for_the_first(store):
    other = replace(FARMS[0], name="周新民", phone="13900000099")
    assert [farm.name for farm in store.enrol([other]).new] == ["周新民"]


def test_namesakes_of_one_village_are_told_apart_by_their_phones():
    store, first = BookStore(Store()), FARMS[0]
    beside = replace(first, phone="13900000098")
    away = moved(replace(first, phone="13900000099"), 1800)
    assert len(store.enrol([first, replace(first, phone=""), beside]).new) == 2
    assert len(store.enrol([away]).new) == 1
    assert [find_in_book(store.book(), farm).number for farm in (first, beside, away)] == [1, 2, 3]


def test_a_merge_and_a_new_name_outlast_the_next_table(store):
    misspelt = moved(replace(FARMS[2], id="9", name="王健"), 18)
    store.enrol([misspelt])
    store.merge(*store.book().farms[2:])
    first, *_others, third = store.book().farms
    store.update((third, replace(third, name="王建国")), (first, replace(first, name="张建国")))
    assert store.enrol([misspelt, replace(FARMS[2], id="8")]) == ([], [], [])
    # The second farmer is still called 张建军, so that name is no alias of the first.
    assert [farm.aliases for farm in store.book().farms] == [(), (), ("王健", "=王建")]


def test_a_new_phone_joins_the_old_one(store):
    for _twice in range(2):
        store.enrol([replace(FARMS[0], phone="136 0000 9999")])
    assert store.book().farms[0].phone == "13000000001 / 13600009999"


def test_at_the_very_same_place_the_phone_and_the_village_decide(store):
    stranger = replace(FARMS[0], village="北梁村", phone="13900000099")
    assert [farm.village for farm in store.enrol([replace(FARMS[0], name="老张"), stranger]).new] == [
        "北梁村"
    ]
    assert store.book().farms[0].phone == FARMS[0].phone
