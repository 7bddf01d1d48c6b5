import dask
import pytest
from distributed import LocalCluster

# By default an idle cluster samples its own stacks and clock all the time, at the other tests' expense.
_QUIET = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.worker.memory.monitor-interval": "10s",
}


@pytest.fixture(scope="session")
def cluster():
    addresses = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with dask.config.set(_QUIET), LocalCluster(n_workers=2, threads_per_worker=1, **addresses) as running:
        yield running
