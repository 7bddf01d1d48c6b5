import highspy

from gpsched import solve
from gpsched.search.bound import lower_bound
from tests.days import random_day


def test_highs_runs_on_one_thread_since_more_can_hang_on_windows(monkeypatch):
    run, threads = highspy.Highs.run, []

    def noting_the_threads(highs):
        threads.append(highs.getOptions().threads)
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", noting_the_threads)
    day = random_day(1, farms=3)
    plan = solve(day, iterations=50, workers=1)
    for use in (lambda: solve(day, algorithm="exact"), lambda: lower_bound(day, plan, seconds=60)):
        threads.clear()
        use()
        assert set(threads) == {1}
