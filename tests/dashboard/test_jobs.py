import threading

import pytest

from gpsched.dashboard import jobs
from gpsched.dashboard.jobs import Job, Queue
from gpsched.errors import InputError
from gpsched.i18n import get_language, language


def until_stopped(report, should_stop):
    while not should_stop():
        threading.Event().wait(0.005)
    return "best so far"


def ended(job):
    assert job.done.wait(30)
    return job


def run(job):
    Queue().submit(job)
    return ended(job)


def test_the_language_goes_into_the_thread():
    with language("zh"):
        assert run(Job(lambda _report, _stop: get_language())).result == "zh"


def test_an_unexpected_error_is_logged_even_if_no_page_collects_it(unexpected_errors):
    job = run(Job(lambda _report, _stop: 1 / 0))
    assert "ZeroDivisionError" in unexpected_errors.take()
    assert "Something went wrong" in str(job.error)


def test_a_refusal_is_kept_for_the_page():
    def refuse(_report, _stop):
        raise InputError("The pins contradict each other.")

    assert "contradict" in str(run(Job(refuse)).error)


def test_a_closed_tab_stops_its_job_but_a_short_absence_does_not(monkeypatch):
    job = Job(until_stopped, is_watched=lambda: False)
    monkeypatch.setattr(jobs, "ABSENCE_S", 3600)
    assert not job.should_stop()
    monkeypatch.setattr(jobs, "ABSENCE_S", 0)
    assert run(job).result == "best so far"


def test_the_queue_is_bounded_and_keeps_its_order(monkeypatch):
    monkeypatch.setattr(jobs, "WAITING_AT_MOST", 2)
    queue, four = Queue(), [Job(until_stopped) for _number in range(4)]
    for job in four:
        queue.submit(job)
    assert [queue.place(job) for job in four] == [0, 0, 1, 2]
    with pytest.raises(InputError, match="busy"):
        queue.submit(Job(until_stopped))
    four[2].stop()
    assert ended(four[2]).result is None and queue.place(four[3]) == 1
    for job in (four[0], four[3], four[1]):
        job.stop()
        ended(job)
    assert (four[0].result, four[3].result) == ("best so far", "best so far")


def test_a_job_has_all_the_cores_only_while_it_is_alone():
    queue, two = Queue(), [Job(until_stopped) for _number in range(2)]
    shares = []
    for job in two:
        queue.submit(job)
        shares.append((queue.share_of(8), queue.share_of(1)))
    for job in two:
        job.stop()
        ended(job)
    assert shares == [(8, 1), (2, 1)]
