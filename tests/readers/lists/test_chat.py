"""Chat text, worded in many ways. 001 is 王建军, 014 the 张建军 of 南坡村, and 023 王建."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsched.model import Settings
from gpsched.readers import TableError, depot_at, read_tables
from gpsched.readers.cells.numerals import numeral
from tests.readers.lists.books import orders, reading

AM, PM, DAY = "07:00-12:00", "13:00-18:00", "07:00-18:00"
HEAD = "#接龙\n明天分级预冷报名\n例 姓名 斤数 时间\n\n"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[
            ("两千", 2000),
            ("两千五", 2500),
            ("一千五百", 1500),
            ("两千零五十", 2050),
            ("两千零五", 2005),
            ("十五", 15),
        ],
        *[
            ("一万二", 12_000),
            ("1万2千", 12_000),
            ("1.2万", 12_000),
            ("3千5", 3500),
            ("2千500", 2500),
            ("八百五", 850),
        ],
        *[
            ("一点五", 1.5),
            ("零点八", 0.8),
            ("半", 0.5),
            ("12,000", 12_000),
            ("叁仟", 3000),
            ("十二万", 120_000),
        ],
        *[
            ("一千二百五十", 1250),
            ("一万零五百", 10_500),
            ("二十", 20),
            ("3k", 3000),
            ("0.5万", 5000),
            ("一万两千五", 12_500),
        ],
        *[("三四千", None), ("千", None), ("三百两千", None)],
    ],
)
def test_numerals(text, value):
    assert numeral(text) == value


@pytest.mark.parametrize(
    ("line", "order"),
    [
        ("1、王建军3000斤上午", f"001 1500 1500 {AM}"),
        ("1.王建军：三千斤，明天上午", f"001 1500 1500 {AM}"),
        ("（1）王建军 ３０００斤 下午", f"001 1500 1500 {PM}"),
        ("① 王建军家 大概两千五百斤左右 上午都行", f"001 1250 1250 {AM}"),
        ("1 王建军 3千斤 全天", f"001 1500 1500 {DAY}"),
        ("一、王建军 一吨半 随时", f"001 1500 1500 {DAY}"),
        ("1) 王建军 半吨", f"001 500 500 {DAY}"),
        ("王建军 一点五吨 下午两点以后", "001 1500 1500 14:00-18:00"),
        ("王建军 一吨二 11点前", "001 1200 1200 07:00-11:00"),
        ("王建军 1吨500公斤 十点半之前", "001 1500 1500 07:00-10:30"),
        ("1.5吨 王建军 上午", f"001 1500 1500 {AM}"),
        ("王建军 1.2t 14:00-16:00", "001 1200 1200 14:00-16:00"),
        ("王建军 800KG 14：00～16：30", "001 800 800 14:00-16:30"),
        ("王建军 3,000斤 9-11点", "001 1500 1500 09:00-11:00"),
        ("王建军 3000多斤 下午2-4点", "001 1500 1500 14:00-16:00"),
        ("王建军 两千来斤 2点到4点", "001 1000 1000 14:00-16:00"),
        ("王建军 1万2千斤 上午十点到下午两点", "001 6000 6000 10:00-14:00"),
        ("王建军 2000斤 11点到2点", "001 1000 1000 11:00-14:00"),
        ("王建军 2000斤 早上8点半到10点", "001 1000 1000 08:30-10:00"),
        ("王建军 2000斤 上午9点", "001 1000 1000 08:30-09:30"),
        ("王建军 2000斤 上午，9点以后", "001 1000 1000 09:00-12:00"),
        ("王建军 2000斤 9点以后 11点以前", "001 1000 1000 09:00-11:00"),
        ("王建军 2000斤 上午不在家", f"001 1000 1000 {PM}"),
        ("王建军 2000斤 上午下午都可以", f"001 1000 1000 {DAY}"),
        ("王建军 2000斤 明早", f"001 1000 1000 {AM}"),
        ("王建军下午3点以后两千斤", "001 1000 1000 15:00-18:00"),
        ("王建军-3000斤-上午", f"001 1500 1500 {AM}"),
        ("王建军+3000斤+上午", f"001 1500 1500 {AM}"),
        ("王建军\t3000\t上午", f"001 1500 1500 {AM}"),
        ("王建军 三千 7月15日上午", f"001 1500 1500 {AM}"),
        ("我是王建军，明天有3000斤桃子要分级预冷，上午来，谢谢🙏", f"001 1500 1500 {AM}"),
        ("王建三千斤", f"023 1500 1500 {DAY}"),
        ("王 建军 3000斤", f"001 1500 1500 {DAY}"),
        ("王建军 3000斤 只预冷", f"001 0 1500 {DAY}"),
        ("王建军 只要分级3000斤", f"001 1500 0 {DAY}"),
        ("王建军 3000斤（仅分级）", f"001 1500 0 {DAY}"),
        ("王建军 3000斤 不用预冷 下午", f"001 1500 0 {PM}"),
        ("王建军 3000斤 预冷取消", f"001 1500 0 {DAY}"),
        ("王建军 3000斤 预冷就不用了", f"001 1500 0 {DAY}"),
        ("王建军 3000斤 不打算预冷", f"001 1500 0 {DAY}"),
        ("王建军 3000斤 上午 不要迟到", f"001 1500 1500 {AM}"),
        ("王建军 3000斤 下午不要太晚", f"001 1500 1500 {PM}"),
        ("王建军 3000斤 上午不要", f"001 1500 1500 {PM}"),
        ("王建军 3000斤 只要分级车", f"001 1500 0 {DAY}"),
        ("王建军 3000斤 不用分级机 上午", f"001 0 1500 {AM}"),
        ("王建军 分级车3000斤 预冷车一千斤", f"001 1500 500 {DAY}"),
        ("王建军 3000斤 要预冷 每筐30斤", f"001 1500 1500 {DAY}"),
        ("王建军 量少800斤", f"001 400 400 {DAY}"),
        ("王建军 3000斤 已分级", f"001 0 1500 {DAY}"),
        ("王建军 3000斤 分级车停门口", f"001 1500 1500 {DAY}"),
        ("王建军 3000斤 不要上午", f"001 1500 1500 {PM}"),
        ("王建军 3000斤 除了下午都行", f"001 1500 1500 {AM}"),
        ("王建军 3000斤 不要预冷上午来", f"001 1500 0 {AM}"),
        ("王建军 3000斤 上午不要预冷", f"001 1500 0 {AM}"),
        ("王建军 3000斤 不分级", f"001 0 1500 {DAY}"),
        ("王建军 3000斤 分级不预冷", f"001 1500 0 {DAY}"),
        ("王建军 3000斤 只预冷不分级", f"001 0 1500 {DAY}"),
        ("王建军 3000斤 光分级，预冷不要了", f"001 1500 0 {DAY}"),
        ("王建军 分级3000斤", f"001 1500 0 {DAY}"),
        ("王建军 分级3000斤 预冷无", f"001 1500 0 {DAY}"),
        ("王建军 分级3000斤，也要预冷", f"001 1500 1500 {DAY}"),
        ("王建军 3000斤 要预冷", f"001 1500 1500 {DAY}"),
        ("王建军 3000斤 分级+预冷", f"001 1500 1500 {DAY}"),
        ("王建军 分级、预冷各两千斤", f"001 1000 1000 {DAY}"),
        ("王建军 3000斤 预冷一半", f"001 1500 750 {DAY}"),
        ("王建军 3000斤，其中1000斤预冷", f"001 1500 500 {DAY}"),
        ("王建军 预冷1000斤 分级3000斤", f"001 1500 500 {DAY}"),
        ("王建军 3000斤分级1000斤预冷", f"001 1500 500 {DAY}"),
        ("王建军 3000斤分级 预冷1000斤", f"001 1500 500 {DAY}"),
        ("王建军 分级：2400 预冷：1200斤", f"001 1200 600 {DAY}"),
        ("王建军分级1.2吨预冷800公斤下午", f"001 1200 800 {PM}"),
        ("王建军 分级2400斤 预冷0", f"001 1200 0 {DAY}"),
        ("张建军（南坡村）2000斤", f"014 1000 1000 {DAY}"),
        ("张建军 南坡 2000斤", f"014 1000 1000 {DAY}"),
        ("南坡张建军2000斤", f"014 1000 1000 {DAY}"),
        ("南坡村的张建军 2000斤", f"014 1000 1000 {DAY}"),
        ("凤栖镇南坡村三组张建军 2000斤", f"014 1000 1000 {DAY}"),
        ("南坡村 3组 张建军 2000斤", f"014 1000 1000 {DAY}"),
        ("张建军南坡村2000斤", f"014 1000 1000 {DAY}"),
        ("张建军 2000斤 电话：130 0000 0014", f"014 1000 1000 {DAY}"),
        ("张建军 2000斤 尾号0014", f"014 1000 1000 {DAY}"),
        ("1.13000000014 2000斤", f"014 1000 1000 {DAY}"),
        ("老张 +86 130-0000-0014 2000斤", f"014 1000 1000 {DAY}"),
        ("姓名：张建军\n村：南坡村\n分级：2400斤\n预冷：1200斤\n时间：下午", f"014 1200 600 {PM}"),
        ("王建军 2026/7/14 20:15\n3000斤 上午", f"001 1500 1500 {AM}"),
        ("王建军:\n3000斤", f"001 1500 1500 {DAY}"),
        ("平安是福 20:15\n王建军 3000斤\n收到\n合计3000斤", f"001 1500 1500 {DAY}"),
        ("1. 村委会\n2. 王建军 3000斤\n3. \n每户不超过5000斤，晚上8点截止", f"001 1500 1500 {DAY}"),
    ],
)
def test_wordings(line, order):
    assert orders(HEAD + line) == [order]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("张建军 2000斤", "2 farmers called"),
        ("西塬村张建军 2000斤", "no 张建军 in 西塬村"),
        ("南坡村 王建军 2000斤", "no 王建军 in 南坡村"),
        ("王建君 2000斤", "Likely: 王建军"),
        ("王建国3000斤", "“王建国” is not in"),
        ("王建有3000斤", "Likely: 王建 "),
        ("小王建军 3000斤", "is not in"),
        ("王建军 2000斤 13000000002", "the phone is that of 李建军"),
        ("王建军 2000斤 13911112222", "another phone"),
        ("13000000041 2000斤", "Likely: .*13000000014"),
        ("1. 2000斤 上午", "names no farmer"),
        ("1. 王建军 上午", "no amount"),
        ("王建军 两三千斤", "not one amount"),
        ("王建军 2000-3000斤", "not one amount"),
        ("王建军 -500斤", "not one amount"),
        ("王建军 减500斤", "not one amount"),
        ("王建军 3000斤 下雨就取消", "whether this line calls"),
        ("王建军 3000斤 筐子不用了", "whether this line calls"),
        ("王建军 不要取消", "whether this line calls"),
        ("周新民 2000斤 下午 麻烦大家了", "“周新民” is not in"),
        ("王建君 2000斤以上 注意路窄", "Likely: 王建军"),
        ("王建军 50筐", "not a weight"),
        ("王建军 2000斤 1000斤", "not clear"),
        ("王建军 2000斤 不分级 不预冷", "not clear"),
        ("王建军 1.5 上午", "no unit"),
        ("王建军 2000斤 上午 下午3点以后", "not understood"),
        ("王建军 李秀英 2000斤", "more than one farmer"),
    ],
)
def test_what_must_not_be_guessed(line, said):
    with pytest.raises(TableError) as refusal:
        reading(HEAD + line)
    (fault,) = refusal.value.faults
    assert fault.row == 5 and re.search(said, str(fault))


def test_a_bare_number_needs_a_unit_from_somewhere():
    assert orders("王建军 3000 上午\n王建 800公斤")[0] == f"001 3000 3000 {AM}"
    assert orders("格式：姓名 分级(斤) 预冷(斤)\n王建军 3000 1000") == [f"001 1500 500 {DAY}"]
    with pytest.raises(TableError, match="no unit"):
        reading("王建军 3000 上午")


def test_several_orders_on_one_line():
    expected = [f"001 1500 1500 {AM}", f"014 1000 1000 {DAY}"]
    assert orders("1. 王建军 3000斤 上午 2. 南坡村张建军 2000斤") == expected
    assert orders("王建军3000斤，上午；南坡村 张建军2000斤") == expected


def test_repeats_corrections_and_cancellations():
    first = "1. 王建军 3000斤 只分级 上午\n2. 王建 1000斤\n"
    assert orders(HEAD + first + HEAD + first + "3. 李秀英 1000斤") == orders(first + "3. 李秀英 1000斤")
    assert orders(first + "王建军改成2000斤\n王建 不来了") == [f"001 1000 0 {AM}"]
    assert orders(first + "1. 王建军 2000斤 下午")[1] == f"001 1000 1000 {PM}"
    twice = reading(first + "3. 王建军 2000斤 下午")
    assert list(twice.table.index) == ["0", "001", "023", "001-2"] and "Both are planned" in str(
        twice.warnings
    )


@pytest.mark.parametrize(
    ("order", "then", "left"),
    [
        ("分级3000斤 预冷1000斤", "预冷改成2000斤", f"1500 1000 {AM}"),
        ("分级3000斤 预冷1000斤", "分级改成2000斤", f"1000 500 {AM}"),
        ("分级3000斤 预冷1000斤", "改到下午", f"1500 500 {PM}"),
        ("3000斤", "改成分级2000斤", f"1000 0 {AM}"),
        ("3000斤", "改成2000斤 不预冷", f"1000 0 {AM}"),
        ("3000斤", "改成只分级", f"1500 0 {AM}"),
        ("3000斤", "取消预冷", f"1500 0 {AM}"),
        ("3000斤", "预冷不要了", f"1500 0 {AM}"),
        ("3000斤 只分级", "也要预冷", f"1500 1500 {AM}"),
        ("3000斤 109.471,35.708", "改成2000斤", f"1000 1000 {AM}"),
        ("3000斤 109.471,35.708", "取消", None),
        ("3000斤 只分级", "取消分级", None),
        ("3000斤", "分级预冷都取消", None),
        ("3000斤", "家里有事不来了", None),
        ("3000斤", "下雨了取消", None),
        ("3000斤", "不好意思取消一下", None),
        ("3000斤 预冷一半", "改成2000斤", f"1000 500 {AM}"),
        ("3000斤", "我家的还没分级呢", f"1500 1500 {AM}"),
        ("3000斤", "预冷免费吗", f"1500 1500 {AM}"),
        ("3000斤", "预冷不要等太久", f"1500 1500 {AM}"),
        ("3000斤", "今天的订单取消了，谢谢", None),
        ("3000斤", "3000斤 只分级 取消", None),
        ("3000斤", "3000斤 下午\n王建军 下午的取消", f"1500 1500 {AM}"),
    ],
)
def test_a_later_line_changes_only_what_it_speaks_of_and_a_repeated_list_does_not_undo_it(order, then, left):
    first = f"1. 王建军 {order} 上午\n2. 王建 1000斤\n"
    for text in (f"{first}王建军 {then}", f"{first}王建军 {then}\n{first}"):
        found = [order.partition(" ")[2] for order in orders(text) if not order.startswith("023")]
        assert found == [left] * bool(left)


def test_an_order_placed_after_a_cancellation_outlasts_the_repeats():
    chain = "1. 王建军 3000斤 上午\n2. 王建军 取消\n3. 王建军 2000斤 下午\n"
    assert orders(chain * 3) == [f"001 1000 1000 {PM}"]


def test_a_change_that_fits_two_orders_is_asked_about():
    both = "王建军 3000斤 上午\n王建军 2000斤 下午\n"
    with pytest.raises(TableError, match="which of this farmer's orders"):
        reading(both + "王建军 不要预冷")
    assert orders(both + "王建军 下午 改成1000斤") == [f"001 1500 1500 {AM}", f"001-2 500 500 {PM}"]


def test_a_correction_keeps_the_remark_and_needs_no_book():
    text = "周新民 3000斤 109.471,35.708 路窄\n周新民 改成2000斤\n刘海 500斤 109.401,35.701\n刘海 取消"
    (farm,) = read_tables([("list", text.encode())], Settings(), depot=depot_at(109.42, 35.76)).table.farms
    assert (farm.x, farm.grading_kg, farm.notes) == (109.471, 1000, (("Remarks", "路窄"),))


@pytest.mark.parametrize("then", ["上午不来了 下午来", "下午取消", "要取消吗", "改成2000斤", "改成预冷"])
def test_a_later_line_that_can_be_read_two_ways_is_asked_about(then):
    with pytest.raises(TableError, match=r"row 2.*not clear"):
        reading(f"王建军 分级3000斤 预冷1000斤 上午\n王建军 {then}")


def test_what_is_assumed_or_not_understood_is_said():
    found = reading(HEAD + "1. 王建军 3000斤 路窄\n2. 王建 1000斤 后天上午 5号地")
    assert dict(found.table.farms[0].notes) == {
        "Village": "东沟村",
        "Phone": "13000000001",
        "Remarks": "路窄",
    }
    assert all(words in str(found.corrections) for words in ("both grading and", "whole day"))
    assert all(words in str(found.warnings) for words in ("another day", "5号地"))


WORDS = "王建军 张建军 南坡村 周新民 3000 斤 吨 两千 半 点 9 到 上午 以后 不 只"
WORDS += " 分级 预冷 改成 取消 例 合计 13000000014 1. : - , 109.4002,35.7514"


@given(st.lists(st.lists(st.sampled_from([*WORDS.split(), " ", " "]), max_size=9).map("".join), max_size=6))
def test_no_line_is_dropped_in_silence(lines):
    text = "\n".join(["#接龙", *lines])
    try:
        outcome, faulty = reading(text), set()
    except TableError as refusal:
        outcome, faulty = refusal, {fault.row for fault in refusal.faults}
    accounted = {line.key.row for line in outcome.lines if line.skipped or line.site} | faulty
    assert accounted >= {row for row, line in enumerate(text.split("\n"), 1) if line.strip()}
