import shutil
from pathlib import Path

import pytest

from benchmarks import bound


@pytest.mark.parametrize(("best_known", "status"), [(3786.51, 0), (1000, 1)])
def test_it_fails_only_where_a_bound_exceeds_the_best_known(best_known, status, tmp_path, capsys):
    # Wine lacks the call behind the default way to copy.
    shutil.copytree(
        Path(bound.__file__).parent / "cases" / "county-10", tmp_path / "day", copy_function=shutil.copy
    )
    (tmp_path / "best_known.csv").write_text(f"case,seconds,best_known\nday,0.05,{best_known}\n")
    assert bound.main([str(tmp_path), "--seconds=0.05"]) == status
    assert f" | {best_known:.2f} | " in capsys.readouterr().out
