"""Two days of a season in real Chromium, in Chinese. The farmers are made up."""

import io
import re

import openpyxl
from playwright.sync_api import expect

from gpsched.storage import BookStore, Store
from tests.dashboard.server import go_to, headline, settle, visit

TABLE = """编号,户主,村,电话,经度,纬度,分级（斤）,预冷（斤）,时间
0,冷链中心,,,109.4269,35.762,,,
1,王建军,东沟村,13000000001,109.47077,35.70802,3000,3000,上午
2,张建军,东沟村,13000000003,109.47586,35.71231,1800,,全天
3,张建军,南坡村,13000000014,109.4004,35.67132,2400,1200,下午
"""
CHAIN = """#接龙
明天分级预冷报名
例 姓名 斤数 时间

1. 王建军 两千斤 只分级 上午
2. 张建军 1.5吨 下午
3. 东沟村 周新民 800公斤 不预冷
"""


def click(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def choose(page, name):
    page.get_by_role("radio", name=name, exact=True).click()
    settle(page)


def fill(page, label, text):
    page.get_by_label(label).fill(text)
    page.keyboard.press("Enter")
    settle(page)


def type_in_grid(page, row_text, columns_right, text):
    """The grid is a canvas, but it keeps a table of its cells for screen readers."""
    grid = page.get_by_test_id("stDataFrame").first
    rows = grid.locator("tbody tr").all_text_contents()
    row = next(number for number, cells in enumerate(rows) if row_text in cells)
    grid.click(position={"x": 400, "y": 47 + 30 * row})
    for key in ("Home", *["ArrowRight"] * columns_right, "Enter"):
        page.keyboard.press(key, delay=80)
    page.locator("#portal textarea").fill(text)
    page.keyboard.press("Enter", delay=80)
    settle(page)


def test_two_days_from_a_table_and_a_chain_to_a_statement(server, chinese_tab):
    page = chinese_tab.page
    visit(page, server.url)
    assert headline(page, "served") == 25
    choose(page, "斤")
    file = {"name": "第一天.csv", "mimeType": "text/csv", "buffer": TABLE.encode("gbk")}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.locator(".headlines .served b")).to_have_text("3")
    settle(page)

    page.locator(".st-key-tomorrow button").click()
    expect(page.locator(".st-key-pasted-text textarea")).to_be_focused()
    page.keyboard.insert_text(CHAIN)
    click(page, "读取名单")
    expect(page.get_by_text("农户册里有 2 位张建军").first).to_be_visible()
    click(page, "张建军 · 南坡村")
    page.reload()
    settle(page)
    click(page, "新农户")
    page.frame_locator("[role=dialog] iframe").locator(".day-map").click(position={"x": 300, "y": 250})
    expect(page.get_by_label("在地图上点选")).to_have_value(re.compile(r"109\.4\d+, 35\.7\d+"))
    click(page, "加入农户册")
    expect(page.get_by_text("农户 3 户 · 待分级 6600 斤 · 待预冷 3000 斤")).to_be_visible()
    page.locator(".st-key-plan-this-day button").click()
    expect(page.locator(".headlines .served b")).to_have_text("3")
    settle(page)

    go_to(page, "台账")
    click(page, "今天 ·")
    fill(page, "分级单价", "0.15")
    fill(page, "预冷单价", "0.2")
    type_in_grid(page, "张建军 · 南坡村分级", 5, "2300斤")
    # (3000 + 1800 + 2300) x 0.15 + (3000 + 1200) x 0.2
    expect(page.get_by_text("应收 1,905.00 元")).to_be_visible()
    click(page, "确认并结账")
    choose(page, "收费")
    fill(page, "预冷单价", "0.25")
    page.locator(".st-key-tomorrow button").click()
    expect(page.locator(".headlines .served b")).to_have_text("3")
    go_to(page, "台账")
    click(page, "确认并结账")

    choose(page, "农户对账单")
    page.locator(".st-key-statement-farmer input").fill("南坡")
    page.get_by_role("option", name="张建军 · 南坡村").click()
    # The first day: 2300 x 0.15 + 1200 x 0.2 = 585. The second: 3000 x 0.15 + 3000 x 0.25 = 1200.
    expect(page.get_by_text("合计 1,785.00 元")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="下载对账单").click()
    sheet = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes())).active
    assert [row[5] for row in list(sheet.values)[3:]] == [345, 240, 450, 750, 1785]
    page.goto("about:blank")
    farms = BookStore(Store(server.folder)).book().farms
    assert [(farm.name, farm.aliases) for farm in farms[2:]] == [("张建军", ("张建军",)), ("周新民", ())]
