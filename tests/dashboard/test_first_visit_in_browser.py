"""A first visit in real Chromium, in Chinese: from a village's table to the workbook. All is made up."""

import re

from playwright.sync_api import expect

from tests.dashboard.server import go_to, headline, settle, visit
from tests.dashboard.test_in_browser import button, the_map, upload, workbook

TABLE = """序号,户主,村,联系电话,经度,纬度,分级（斤）,预冷（斤）,时间
0,冷链中心,,,109.430,35.760,,,
1,王建军,东沟村,13000000001,109.490,35.765,3000,2000,上午
2,李秀兰,东沟村,13000000002,109.495,35.735,1800,1800,上午
3,张满仓,南坡村,13000000003,109.455,35.705,2400,1200,下午
4,赵桂英,南坡村,13000000004,109.405,35.700,1600,1600,下午
5,刘长顺,西塬村,13000000005,109.365,35.735,2200,1000,9:00-11:00
6,陈玉梅,西塬村,13000000006,109.360,35.775,2000,2000,上午
7,杨保平,北梁村,13000000007,109.405,35.815,2600,1400,14:00-17:00
8,周新民,北梁村,13000000008,109.465,35.810,1400,1000,下午
"""
FARMERS = [line.split(",")[1] for line in TABLE.splitlines()[2:]]
TRUCKS = """陕J·00001 分级车 王师傅
陕J·00002 分级车 李师傅
陕J·00003 预冷车 张师傅
陕J·00004 预冷车 赵师傅
"""
GENERATIONS = 5


def list_trucks(page):
    go_to(page, "车队与成本")
    button(page, "粘贴车辆名单").click()
    page.locator("textarea").fill(TRUCKS)
    button(page, "读取名单").click()
    expect(page.locator("[class*=st-key-trucks-][class*=-plate] input").nth(3)).to_have_value("陕J·00004")
    settle(page)
    page.locator(".st-key-plan-this-day button").click()
    expect(page.locator(".st-key-gantt")).to_be_visible()
    settle(page)


def type_in(page, key, text):
    """At a typist's speed, with no wait for the page."""
    page.locator(f".st-key-{key} input").select_text()
    page.keyboard.type(text, delay=40)


def tune(page):
    assert headline(page, "longest_gap") > 0
    button(page, "调整成本").click()
    type_in(page, "vehicles-grader-fixed_cost", "650")
    type_in(page, "vehicles-precooler-fixed_cost", "420")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    page.locator(".st-key-gap input").press("Home")
    expect(page.locator(".headlines .longest_gap b")).to_have_text("0")
    settle(page)


def breed(page):
    expect(page.locator(".st-key-effort-algorithm input")).to_have_value(re.compile("遗传算法"))
    button(page, "高级").click()
    type_in(page, "effort-population", "6")
    type_in(page, "effort-generations", str(GENERATIONS))
    button(page, "搜索更优方案").click()
    button(page, f"进化曲线（{GENERATIONS} 代）").click()
    # The best and the mean, of the first population and of each generation.
    expect(page.locator(".st-key-search-curve .scatterlayer .point")).to_have_count(2 * (1 + GENERATIONS))
    page.keyboard.press("Escape")
    settle(page)


def test_every_farm_of_a_table_reaches_the_map_the_chart_and_the_workbook(server, chinese_tab):
    page = chinese_tab.page
    visit(page, server.url)
    upload(page, "洛川虚构村.csv", TABLE.encode("gbk"))
    expect(page.locator(".headlines .served b")).to_have_text("8")
    settle(page)
    list_trucks(page)
    tune(page)
    breed(page)

    assert [headline(page, name) for name in ("graded", "precooled", "served")] == [8.5, 6.0, 8]
    page.get_by_role("radio", name="按农户").click()
    for name in FARMERS:
        expect(the_map(page).get_by_text(name, exact=True)).to_be_visible()
        expect(page.locator(".st-key-gantt .ytick").get_by_text(name)).to_be_in_viewport()

    book = workbook(page, "下载 Excel")
    header, *rows = book["农户服务时间"].values
    visits = [dict(zip(header, row, strict=True)) for row in rows]
    assert sorted(farm["农户"] for farm in visits) == sorted(FARMERS)
    assert all("陕J" in farm["分级车"] and "陕J" in farm["预冷车"] for farm in visits)
    summary = {row[0]: row[1] for row in book.worksheets[0].values}
    assert summary["固定成本"] == 650 * headline(page, "graders") + 420 * headline(page, "precoolers")
    assert any(f"共进化 {GENERATIONS} 代" in str(line) for line in summary)
