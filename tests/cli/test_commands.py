import json
import os
import signal
import subprocess
import sys

import pytest

import gpsched.search
from gpsched.cli import COMMANDS, main

TABLE = """id,name,x,y,grading_kg,precooling_kg,window_start,window_end
0,Depot,0,0,0,0,05:00,24:00
007,王家 🍑,15,0,900,600,10:00,10:30
B,Hill,15,20,1200,900,11:00,11:30
C,Giant,5,5,9000,0,11:00,11:30
"""


@pytest.fixture
def farms(tmp_path):
    path = tmp_path / "农户 表.csv"
    path.write_text(TABLE, encoding="utf-8")
    return str(path)


def test_solve_writes_a_plan_that_evaluate_accepts(farms, tmp_path, capsys):
    out = tmp_path / "plan.json"
    assert main(["solve", farms, "--iterations", "500", "--out", str(out)]) == 0
    printed = capsys.readouterr()
    # One truck of each fleet drives the 60 km triangle: fixed 800, travel 210, service 225.
    assert json.loads(out.read_text(encoding="utf-8"))["cost"]["total"] == pytest.approx(1235)
    assert "1,235.00" in printed.out and "9000 kg for one grader" in printed.out
    assert printed.err.endswith("Warning: 1 farm is not served.\n")
    assert main(["evaluate", farms, str(out)]) == 0


def test_evaluate_names_a_broken_rule_and_retime_mends_it(farms, tmp_path, capsys):
    stops = [{"farm": "007", "start_min": 600}]
    routes = [{"vehicle_type": kind, "stops": stops} for kind in ("grader", "precooler")]
    plan = tmp_path / "plan.json"
    plan.write_text(json.dumps({"routes": routes}))
    assert main(["evaluate", farms, str(plan)]) == 1
    assert "starts 30 min before grading ends" in capsys.readouterr().out
    assert main(["evaluate", farms, str(plan), "--retime"]) == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--max-gap", "-5"], "--max-gap"),
        (["--seconds", "0"], "above 0"),
        (["--algorithm", "magic"], "memetic, lns, hga"),
        (["--settings", "nowhere.toml"], "nowhere.toml"),
        (["--out", "plan.docx"], ".geojson"),
    ],
)
def test_bad_input_exits_2_and_touches_no_file(farms, tmp_path, capsys, flags, words):
    out = tmp_path / "plan.json"
    out.write_text("yesterday")
    assert main(["solve", farms, "--out", str(out), *flags]) == 2
    assert words in capsys.readouterr().err
    assert out.read_text() == "yesterday"


@pytest.mark.parametrize("arguments", [["--lang", "zh", "solve"], ["solve", "--lang", "zh_CN"]])
def test_the_language_is_chosen_before_or_after_the_command(farms, capsys, arguments):
    assert main([*arguments, farms, "--iterations", "100"]) == 0
    assert "分级车 1" in capsys.readouterr().out


def test_a_gbk_console_gets_chinese_and_no_traceback(farms):
    command = [sys.executable, "-m", "gpsched", "solve", farms, "--iterations", "100", "--lang", "zh"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "gbk"})
    assert done.returncode == 0
    assert "王家" in done.stdout.decode("gbk")


def test_ctrl_c_writes_the_best_plan_so_far(farms, tmp_path, monkeypatch, capsys):
    real = gpsched.search.solve

    def interrupted(problem, **options):
        return real(problem, **options | {"on_progress": lambda _at: next(presses, None)})

    presses = (signal.raise_signal(signal.SIGINT) for _ in range(1))
    monkeypatch.setattr("gpsched.search.solve", interrupted)
    out = tmp_path / "plan.json"
    assert main(["solve", farms, "--seconds", "600", "--out", str(out)]) == 0
    assert "Stopped early" in capsys.readouterr().err
    assert len(json.loads(out.read_text(encoding="utf-8"))["routes"]) >= 2


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_loads_no_heavy_library(command):
    script = (
        "import sys, contextlib; from gpsched.cli import main\n"
        f"with contextlib.suppress(SystemExit): main({command!r}.split() + ['--help'])\n"
        "sys.exit(', '.join({'numpy', 'numba', 'pandas', 'streamlit'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "usage: gpsched" in done.stdout


def test_a_closed_pipe_ends_quietly(farms):
    command = [sys.executable, "-m", "gpsched", "check", farms]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
