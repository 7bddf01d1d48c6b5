from tests.dashboard.server import open_app
from tests.dashboard.test_pages import DEPOT, FARM, HEADER, click, upload, work


def test_the_page_asks_which_window_is_meant():
    table = HEADER.replace("\n", ",备选\n") + DEPOT + FARM.replace("\n", ",9:00-10:00\n")
    app = upload(open_app("farms"), ("two.csv", table))
    (question,) = (radio for radio in app.radio if "Which column" in radio.label)
    assert question.value is None and len(question.options) == 2
    question.set_value(question.options[1])
    assert work(click(app, "read-again")).table.farms[0].window_start_min == 540
