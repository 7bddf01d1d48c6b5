"""A running day in Chinese, with reloads and a second tab."""

import datetime
import io
import re
from dataclasses import replace

import openpyxl
from playwright.sync_api import expect

from gpsched import evaluate
from gpsched.day import Day, Inputs, Planned, SetTime
from gpsched.model import Truck
from gpsched.storage import Store
from tests.dashboard.server import settle, visit
from tests.dispatch.small_days import COOLER_1, GRADER_1, GRADER_2, changed, stops, three_farms

# Long past, so that only the times that are typed count.
DATE = datetime.date(2025, 7, 15)
FIRST, SECOND, COOLER = "分级车 1 · 陕J12345 · 李师傅", "分级车 2 · 陕J66001 · 赵师傅", "预冷车 1"
WANG, ZHANG, LIU = "王建军", "张*秀*英", "刘海"


def named_day():
    trucks = Truck("grader", "陕J12345", "李师傅", "13900007788"), Truck("grader", "陕J66001", "赵师傅")
    problem, plan = three_farms(trucks=trucks)
    for number, (farm, name) in enumerate(zip("ABC", (WANG, ZHANG, LIU), strict=True)):
        problem = changed(problem, farm, name=name, phone=f"1380000432{number}")
    inputs = Inputs(problem)
    return Day("三户", inputs, Planned(inputs, evaluate(problem, plan)), date=DATE)


def click(page, name):
    page.get_by_role("button").filter(has=page.get_by_text(name, exact=True), visible=True).first.click()
    settle(page)


def enter(page, label, text):
    page.get_by_role("textbox", name=label).fill(text)
    page.keyboard.press("Enter")
    settle(page)


def to_ring(page):
    return page.locator(".st-key-call-list strong").all_inner_texts()


def words_to_say(page):
    """Without the version, which even a change that is taken back counts up."""
    return re.sub(r"第 \d+ 版", "", page.locator(".st-key-call-list").inner_text())


def test_a_breakdown_a_changed_order_a_late_caller_and_a_wrong_event(server, chinese_tab):
    store = Store(server.folder)
    store.put(DATE, named_day())

    def stored():
        return store.get(DATE).day.planned.plan

    def reloaded():
        """The stored plan, once a reload has shown the same calls as before it."""
        calls = page.locator(".st-key-call-list").inner_text()
        visit(page, page.url)
        assert page.locator(".st-key-call-list").inner_text() == calls
        return stored()

    page = chinese_tab.page
    visit(page, f"{server.url}/dispatch?day={DATE}")
    enter(page, "当前时间", "10:10")
    bar = page.locator(".st-key-gantt .bartext").first.bounding_box()
    page.mouse.click(bar["x"] + bar["width"] / 2, bar["y"] + bar["height"] / 2, delay=50)
    click(page, "故障")
    page.get_by_text("没做完，另派车").click()
    click(page, "确认")
    broken = stops(reloaded())
    assert (broken[GRADER_1], broken[GRADER_2][0]) == ([("A", 600)], ("A", 630))
    assert set(to_ring(page)) == {FIRST, SECOND, COOLER, WANG, ZHANG, LIU}
    expect(page.get_by_text("出了故障。分级由 10:00 改为 10:30 开始")).to_be_visible()
    page.locator("[class*=st-key-tick-farm-B] button").click()
    settle(page)

    enter(page, "电话尾号", "4322")
    click(page, "改单")
    enter(page, "分级", "2400斤")
    click(page, "确认")
    assert stored().visits["C", "grading"].kg == 1200
    assert set(to_ring(page)) == {FIRST, SECOND, COOLER, WANG, LIU}

    enter(page, "电话尾号", "王家=果园")
    click(page, "给这位来电人下临时订单")
    enter(page, "x, y", "25, 0")
    enter(page, "分级", "300")
    click(page, "接单")
    right = stops(stored())
    assert len(store.get(DATE).day.planned.plan.visits) == 6
    assert set(to_ring(page)) == {FIRST, SECOND, COOLER, WANG, LIU, "王家=果园"}
    words = words_to_say(page)

    enter(page, "电话尾号", "预冷车1")
    click(page, "故障")
    click(page, "确认")
    assert COOLER_1 not in stops(stored())
    page.locator(".st-key-panel-events button").click()
    click(page, "撤回")
    click(page, "确认")
    assert stops(reloaded()) == right and words_to_say(page) == words

    with page.expect_download() as download:
        page.get_by_role("button", name=re.compile("Excel")).click()
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    assert any("王家=果园" in str(list(sheet.values)) for sheet in book)

    click(page, "撤销")
    assert COOLER_1 not in stops(stored())
    for _step in range(3):
        click(page, "撤销")
    assert stops(stored()) == broken and ZHANG not in to_ring(page)


def test_a_changed_order_changes_only_the_edited_field_whatever_another_tab_did(server, chinese_tab, tab):
    store = Store(server.folder)
    store.put(DATE, replace(named_day(), set_time=SetTime(590, datetime.datetime(2025, 7, 15, 9, 50))))
    first, second = chinese_tab.page, tab.page
    for page in (first, second):
        visit(page, f"{server.url}/dispatch?day={DATE}&lang=zh")
        enter(page, "电话尾号", "4322")
        click(page, "改单")
    first.get_by_role("textbox", name="分级").select_text()
    first.keyboard.type("1200", delay=120)
    expect(first.locator(".st-key-preview")).to_contain_text("分级 900 公斤 → 1200 公斤")

    enter(second, "预冷", "450")
    enter(second, "上门时段", "14:00-15:00")
    click(second, "确认")

    # The result on the screen was for the order as it was, so the first click only shows the new one.
    click(first, "确认")
    assert store.get(DATE).day.problem.site("C").grading_kg == 900
    expect(first.get_by_role("textbox", name="预冷")).to_have_value("450")
    expect(first.locator(".st-key-preview")).not_to_contain_text("450")
    click(first, "确认")
    order = store.get(DATE).day.problem.site("C")
    assert (order.grading_kg, order.precooling_kg, order.window_start_min) == (1200, 450, 840)
