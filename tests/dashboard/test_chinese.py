"""Every page in Chinese, with its choices, dialogs and errors, shows no English."""

import datetime

import pytest
import streamlit as st

from gpsched.dashboard import shell
from gpsched.dashboard.studies.running import StudiesView
from gpsched.i18n import language
from gpsched.search import solver
from gpsched.service import Store
from tests.dashboard.grid_edits import edit_grid
from tests.dashboard.screen_text import english_in, screen_text
from tests.dashboard.server import finish_jobs, open_app
from tests.dashboard.test_season_pages import TABLE as TABLE_IN_KG

PAGES = [name for pages in shell.SECTIONS.values() for name in pages]
NONSENSE = "乱写"
TABLE = TABLE_IN_KG.replace("kg", "公斤")
BAD_TABLES = (
    b"",
    b"\x00\x01\x02\xff" * 40,
    TABLE.replace("1500,", "一千五百多,").replace("0,下午", "0,改天").replace("109.47586", "东边").encode(),
    TABLE.replace("经度", "位置甲").replace("时间", "啥").replace("分级量(公斤)", "多少").encode(),
    TABLE.replace("0,冷链中心,,,109.4269,35.762,,,\n", "")
    .replace("(公斤)", "")
    .replace("109.4004", "10.94")
    .encode(),
    "户主,分级(斤),时间\n张建军,3000,上午\n王建君,2000,下午\n李四,100,\n".encode(),
)


class Walk:
    """A Chinese tab that notes the English on each screen that it passes."""

    def __init__(self, monkeypatch):
        self.app, self.english, self.page, self.screens = open_app("farms"), {}, "farms", 0
        self.app.session_state["visitor"].language = "zh"
        # An AppTest cannot click a tab, so each run opens the next one.
        tabs = st.tabs

        def next_tab(labels, **options):
            self.tab_count = max(self.tab_count, len(labels))
            options |= {"default": labels[self.tab_turn % len(labels)], "key": f"{labels[0]}-{self.tab_turn}"}
            return tabs(labels, **options)

        self.tab_count = self.tab_turn = 0
        monkeypatch.setattr(st, "tabs", next_tab)
        self.look(self.app)

    @property
    def work(self):
        return self.app.session_state["workspace"]

    def look(self, runnable):
        runnable.run()
        for _pass in ("while the jobs run", "with their results"):
            for text in screen_text(self.app):
                assert "内部错误" not in text
                self.english |= dict.fromkeys(english_in(text), f"{self.page}: {text[:200]}")
            finish_jobs(self.app)
        self.screens += 1
        return self

    def open(self, page):
        """The page with each of its tabs."""
        self.page, self.tab_count, self.tab_turn = page, 0, 0
        self.look(self.app.switch_page(f"pages/{page}.py"))
        for turn in range(1, self.tab_count):
            self.tab_turn = turn
            self.look(self.app)
        self.tab_turn = 0
        return self

    def click(self, *keys):
        for key in keys:
            self.look(self.app.button(key=key).click())
        return self

    def choose_each(self):
        """Each option of each row of choices on the page."""
        for label in [
            g.label for g in self.app.button_group if not (g.key or "").startswith(("lang", "weight"))
        ]:
            for position in range(len(self._group(label).options) if self._group(label) else 0):
                group = self._group(label)
                if group and group.proto.click_mode == group.proto.SINGLE_SELECT:
                    self.look(group.set_value(group.options[position]))
        return self

    def _group(self, label):
        return next((group for group in self.app.button_group if group.label == label), None)

    def type_nonsense(self):
        for field in (*self.app.text_input, *self.app.text_area):
            if not field.disabled:
                field.set_value(NONSENSE)
        return self.look(self.app)

    def upload(self, data, position=0):
        uploader, file = self.app.file_uploader[position], ("表.csv", data, "text/plain")
        return self.look(uploader.set_value([file] if uploader.accept_multiple_files else file))


@pytest.fixture
def walk(monkeypatch):
    whole = solver.Run
    monkeypatch.setattr(solver, "Run", lambda **given: whole(**given | {"max_iterations": 30, "workers": 1}))
    walk = Walk(monkeypatch).upload(TABLE.encode()).open("plan")
    with language("zh"):
        yield walk
    assert not walk.english, "\n".join(f"{word} in {text}" for word, text in walk.english.items())


def test_english_is_noticed_in_labels_tables_and_charts():
    shown = {word for text in screen_text(open_app("plan")) for word in english_in(text)}
    # A button, a table's header, and a line of the chart's hover card.
    assert {"Undo", "Returns", "Drives"} <= shown
    assert english_in(":red[**第 3 行**] :material/add: 下载 Excel &ensp; window\\_start") == {"window_start"}


def test_every_page_with_its_choices_and_with_nonsense_in_every_field(walk):
    for page in PAGES:
        walk.open(page).choose_each()
    for page in PAGES:
        if page != "guide":
            day = walk.open(page).work.day
            for position in range(len(walk.app.file_uploader) * (page not in ("farms", "plan"))):
                walk.upload(NONSENSE.encode(), position).open(page)
            Store().put(walk.type_nonsense().work.stored.key, day)


def test_tables_and_lists_that_are_refused(walk):
    for table in BAD_TABLES:
        assert walk.open("farms").upload(table).app.button(key="cancel-upload")
        walk.click("cancel-upload")
    walk.click("add-order").click("paste")
    typos = {1: {"window_start": NONSENSE, "grading_kg": "几筐"}}
    edit_grid(walk.open("farms").app, edited=typos, added=[{"name": "周新民"}])
    assert walk.open("farms").app.error
    walk.open("plan").click("tomorrow").open("farms").type_nonsense()


def test_the_board_with_each_form_and_panel(walk, set_clock):
    visit = walk.work.planned.plan.trips[0].visits[0]
    set_clock(*divmod(round(visit.start_min) + 5, 60))
    walk.open("dispatch").click("hit-0")
    for tool in ("late", "done", "missed", "changed", "cancelled", "explain"):
        walk.click(f"tool-{tool}")
        if fields := [field for field in walk.app.text_input if field.key.startswith("form-")]:
            assert walk.look(fields[0].set_value(NONSENSE)).app.error
    walk.click("visit-precooling", "tool-move").choose_each().click(
        "panel-trucks", "hit-0", "tool-broken"
    ).choose_each()
    walk.click(next(button.key for button in walk.app.button if button.label == "确认"))
    walk.click("tick-all", "panel-events", f"take-back-{walk.work.day.events[0].id}")
    walk.click("panel-stress", "late-order", "hand-out").choose_each()
    walk.open("dispatch").click("panel-day", "tool-replan", "tool-table").upload(NONSENSE.encode())


def test_the_ledger_the_book_and_the_studies_with_results(walk):
    walk.open("ledger").click(f"close-{datetime.date.today()}").choose_each()
    walk.open("book").click("new-farmer")
    walk.work.view(StudiesView).entered.update({"study-seconds": 1, "values-max_gap_min": "20"})
    walk.open("studies").click("run-study").open("algorithms").app.button_group[-1].set_value(["memetic"])
    walk.click("run-study").open("days").open("plan").click("hand-out").choose_each()
