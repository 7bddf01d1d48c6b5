from urllib.parse import parse_qs, urlsplit

import pytest

from gpsched.errors import InputError
from gpsched.model import Site
from gpsched.travel import navigation_link, own_tiles, tianditu_imagery, tianditu_streets

KEY = "madeupkey0123"


@pytest.mark.parametrize(("make", "names"), [(tianditu_streets, "vec cva"), (tianditu_imagery, "img cia")])
def test_tianditu_has_ground_then_names_and_hides_the_key(make, names):
    base = make(f" {KEY}\n")
    for address, name in zip(base.layers, names.split(), strict=True):
        parts = urlsplit(address.format(s=base.subdomains[-1], z=10, x=823, y=402))
        query = {key: value for key, (value,) in parse_qs(parts.query).items()}
        assert (parts.hostname, parts.path) == ("t7.tianditu.gov.cn", f"/{name}_w/wmts")
        assert [query[key] for key in ("LAYER", "TILECOL", "TILEROW", "tk")] == [name, "823", "402", KEY]
    assert KEY not in repr(base)


@pytest.mark.parametrize("key", ["", "my key", "abc&x=1", "密钥"])
def test_a_bad_key_is_refused(key):
    with pytest.raises(InputError, match="letters and digits"):
        tianditu_streets(key)


def test_own_tiles_keep_their_datum_and_servers():
    base = own_tiles(f"https://map{{1-4}}.example.com/t?x={{x}}&y={{-y}}&z={{z}}&k={KEY}", "gcj02")
    assert base.layers[0].startswith("https://map{s}.example.com/")
    assert (base.datum, base.subdomains, base.attribution) == ("gcj02", "1234", "map1.example.com")
    assert KEY not in repr(base)


@pytest.mark.parametrize(
    "address",
    [
        "",
        "example.com/{z}/{x}/{y}",
        "ftp://example.com/{z}/{x}/{y}",
        "https://example.com/{z}/{x}",
        "https://example.com/{z}/{x}/{y}?k={key}",
        'https://example.com/{z}/{x}/{y}"><b>',
        "https://[example/{z}/{x}/{y}",
        "https://t{4-1}.example.com/{z}/{x}/{y}",
    ],
)
def test_a_bad_address_is_refused(address):
    with pytest.raises(InputError, match="not a tile address"):
        own_tiles(address, "wgs84")


def test_a_navigation_link_is_in_gcj02_and_keeps_a_name_as_text():
    link = navigation_link(Site("7", 109.426896, 35.761998, 0, 1, name="王家,桃园&mode=bus#"), "wgs84")
    query = parse_qs(urlsplit(link).query)
    assert link.startswith("https://uri.amap.com/navigation?")
    assert (query["to"], query["mode"]) == (["109.432369,35.761974,王家 桃园&mode=bus#"], ["car"])


@pytest.mark.parametrize(
    "name", ["洛川县凤栖街道西井村三组王建国家苹果园" * 3, "🍑" * 40, "a b&" * 90, "x" * 300]
)
def test_a_long_name_is_cut_between_letters_to_fit_older_excel(name):
    link = navigation_link(site := Site("7", -109.426896, -35.761998, 0, 1, name=name), "wgs84")
    query = parse_qs(urlsplit(link).query, errors="strict")
    assert 255 - 12 < len(link) <= 255
    assert site.label.startswith(query["to"][0].split(",")[2]) and query["callnative"] == ["1"]
