from queue import Queue

from gpsched.dashboard import background


def test_the_bar_moves_while_the_search_compiles(monkeypatch):
    reports, shares = Queue(), []

    def compile_until_three_reports(_algorithm, on_compile):
        on_compile()
        shares.extend(reports.get(timeout=60) for _report in range(3))

    monkeypatch.setattr(background, "prepare", compile_until_three_reports)
    monkeypatch.setattr(background, "_POLL_S", 0.05)
    background.load_kernels(lambda share, _note: reports.put(share))
    assert 0 == shares[0] < shares[1] < shares[2] < 1
