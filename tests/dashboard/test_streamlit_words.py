"""Streamlit's own English, which shows only in a browser."""

from playwright.sync_api import expect

from tests.dashboard.screen_text import english_in
from tests.dashboard.server import go_to, settle, visit

# Icons are words in a font that draws them, and a table's cells are on a canvas.
VISIBLE_TEXT = """() => {
    const texts = [...document.querySelectorAll("[placeholder]")].map((field) => field.placeholder);
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const holder = walker.currentNode.parentElement, box = holder.getBoundingClientRect();
        const drawn = holder.checkVisibility({ visibilityProperty: true }) && box.width > 1 && box.height > 1;
        if (drawn && !holder.closest("canvas") && !getComputedStyle(holder).fontFamily.includes("Material"))
            texts.push(walker.currentNode.nodeValue);
    }
    return texts.join(" ");
}"""


def test_lists_fields_tables_and_the_calendar_speak_chinese(server, chinese_tab):
    page = chinese_tab.page

    def shows(text):
        expect(page.get_by_text(text).filter(visible=True).first).to_be_visible()
        assert english_in(page.evaluate(VISIBLE_TEXT)) == set()
        page.keyboard.press("Escape")

    visit(page, f"{server.url}/algorithms")
    page.get_by_role("spinbutton").last.fill("-5")
    page.keyboard.press("Enter")
    page.get_by_test_id("stNumberInput").last.locator("[data-testid*=Tooltip]").last.hover()
    shows("请输入 0 到")
    go_to(page, "道路与地图")
    page.get_by_test_id("stSelectbox").get_by_role("combobox").first.fill("没有这一项")
    shows("没有找到")
    go_to(page, "订单")
    table = page.get_by_test_id("stDataFrame").first
    table.hover()
    page.get_by_role("button", name="Search").hover()
    shows("查找")
    page.get_by_role("button", name="Search").click()
    shows("输入文字查找")
    page.locator(".st-key-day-bar [data-testid=stPopoverButton]").click()
    settle(page)
    page.get_by_test_id("stDateInput").get_by_role("spinbutton").first.click()
    shows("月")
    assert page.locator("html").get_attribute("lang") == "zh"
