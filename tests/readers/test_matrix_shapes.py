import numpy as np
import pytest

from gpsched.errors import InputError
from gpsched.readers import doubts_about, read_matrices
from tests.readers.tables import reading, said

TABLE = reading(
    "id,x,y,grading_kg,window", "0,0,0,,", "a,30,0,9,上午", "b,0,40,9,上午", "c,30,40,9,上午"
).table
KM = np.array([[0, 33, 44, 55], [33, 0, 56, 45], [44, 56, 0, 34], [55, 45, 34, 0]], dtype=float)
IDS = ["0", "a", "b", "c"]


def square(values):
    rows = [["", *IDS], *([name, *map(repr, row)] for name, row in zip(IDS, values.tolist(), strict=True))]
    return "km.csv", "\n".join(map(",".join, rows)).encode()


def changed(value):
    values = KM.copy()
    values[1, 2] = value
    return values


@pytest.mark.parametrize("key", ["km", "minutes"])
@pytest.mark.parametrize(("value", "words"), [(0, "far below"), (5.6, "far below"), (999, "far above")])
def test_a_cell_far_from_the_straight_line_is_named(key, value, words):
    (doubt,) = doubts_about(read_matrices(**{key: square(changed(value))}), TABLE)
    assert f"{words} the straight line: a → b (1 in all)" in doubt.message
    assert not said(doubts_about(read_matrices(**{key: square(KM)}), TABLE))


@pytest.mark.parametrize(("half", "cell"), [(np.triu, "a → 0"), (np.tril, "0 → a")])
def test_half_a_matrix_padded_with_zeros(half, cell):
    with pytest.raises(InputError, match=f"all zeros: {cell}"):
        read_matrices(square(half(KM)))


@pytest.mark.parametrize("value", [2147483647, 4294967295, 2147483647 / 60, 1.7e308, 99999, 9999, 1e6])
def test_a_number_that_stands_for_no_way(value):
    assert (read_matrices(minutes=square(changed(value))).minutes == changed(np.inf)).all()


def test_long_ways_in_metres_are_kept():
    metres = changed(99.999) * 1000
    assert read_matrices(square(metres), length_unit="m").km == pytest.approx(changed(99.999))


@pytest.mark.parametrize(
    ("header", "line", "both_ways"),
    [
        ("from,to,km\n-,-,-", "{a},{b},{km}", True),
        ("起点;终点;时间(分钟);距离(米)", "{a};{b};7;{m}", True),
        ("distance,destination_id,origin_id", "{km},{b},{a}", False),
        ("甲地,乙地,远近", "{a},{b},{km}", True),
        ("", "{a}\t{b}\t{km}", True),
    ],
)
def test_a_list_of_pairs(header, line, both_ways):
    wanted = changed(57) if both_ways else KM
    pairs = [(i, j) for i in range(4) for j in range(4) if i < j or (both_ways and i > j)]
    lines = [line.format(a=IDS[i], b=IDS[j], km=wanted[i, j], m=1000 * wanted[i, j]) for i, j in pairs]
    found = read_matrices(("km.csv", "\n".join([header, *lines]).encode()))
    assert found.ids == tuple(IDS) and (found.km == wanted).all()


def test_a_pair_with_two_values_is_refused():
    with pytest.raises(InputError, match=r"row 3.*another value"):
        read_matrices(("km.csv", b"from,to,km\n0,a,3\n0,a,4"))


@pytest.mark.parametrize(
    "text",
    [
        "0,3.5,19.1\n3.5,0,22.5\n19.1,22.5,0",
        "0,3,19\n4,0,22\n18,21,0",
        ",3.5,19.1\n3.5,,22.5\n19.1,22.5,",
        "0,a,b\n0,3.5,19.1\n3.5,0,22.5\n19.1,22.5,0",
        "0,0,3.5,19.1\na,3.5,0,22.5\nb,19.1,22.5,0",
    ],
)
def test_a_matrix_with_no_labels_gets_one_message(text):
    with pytest.raises(InputError) as caught:
        read_matrices(("km.csv", text.encode()))
    (fault,) = caught.value.faults
    assert "along the first row and down the first column" in fault.remedy
