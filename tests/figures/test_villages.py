"""Which village names a map may show."""

import numpy as np
import pytest

from gpsched.figures import book_villages
from gpsched.figures.map_villages import villages
from gpsched.model import Site
from gpsched.model.book import BookFarm, FarmBook
from gpsched.model.notes import with_notes


def named(*texts, header="村", apart_km=1):
    sites = [
        with_notes(Site(str(n), apart_km * n, 0, 0, 600, 100), [(header, text)])
        for n, text in enumerate(texts)
    ]
    return villages(sites, np.array([(site.x, site.y) for site in sites]))


def test_spellings_of_one_village_give_one_plain_name():
    assert named("凤栖镇北梁村", "", "北梁村三组") == [("北梁村", [0, 2])]


def test_a_village_with_its_towns_name_is_not_cut_to_the_towns():
    assert named("凤栖镇凤栖村") == [("凤栖村", [0])]


def test_distant_namesakes_are_two_villages():
    assert named("北梁村", "北梁村", apart_km=30) == [("北梁村", [0]), ("北梁村", [1])]


def test_an_address_counts_only_if_it_names_a_village():
    assert named("人民路12号", "洛川县凤栖镇南沟村8号", header="地址") == [("南沟村", [1])]


def test_a_village_of_the_book_stands_amid_its_farms_in_wgs84():
    farms = [BookFarm(str(n), "", 109.4 + 0.01 * n, 35.7, "东沟村", datum="gcj02") for n in range(3)]
    (village,) = book_villages(FarmBook(tuple(farms)))
    assert village.name == "东沟村"
    assert (village.lon, village.lat) == pytest.approx((109.40453, 35.70004), abs=1e-5)
