import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

import katr
from katr.workbench.workers import JobStopped, Worker


@pytest.fixture
def worker():
    worker = Worker(seconds=3)
    yield worker
    worker.close()


def test_jobs_share_one_other_process(worker):
    assert worker.run(os.getpid) == worker.run(os.getpid) != os.getpid()


def test_a_job_raises_its_own_error(worker, tmp_path):
    with pytest.raises(FileNotFoundError):
        worker.run(os.stat, tmp_path / "absent")


def test_a_slow_job_is_stopped_and_the_next_one_runs(worker):
    with pytest.raises(JobStopped, match="after 3 seconds, which is the time limit"):
        worker.run(time.sleep, 600)
    assert worker.run(abs, -2) == 2


def test_a_process_that_dies_is_replaced(worker):
    with pytest.raises(JobStopped, match="ended early"):
        worker.run(os._exit, 1)
    assert worker.run(abs, -2) == 2


def test_a_process_that_dies_between_jobs_is_replaced(worker):
    first = worker.run(os.getpid)
    os.kill(first, signal.SIGTERM)
    # The job that finds it dead may be lost with it.
    with suppress(JobStopped):
        worker.run(abs, -1)
    assert worker.run(os.getpid) != first


def test_an_error_keeps_its_fields(worker):
    theory = katr.compile("A: <> == <a>.", limits=katr.Limits(path_length=5))
    with pytest.raises(katr.LimitError) as here:
        theory.query("A:<>")
    with pytest.raises(katr.LimitError) as there:
        worker.run(theory.query, "A:<>")
    for field in ("args", "message", "hint", "option", "node", "path", "limit"):
        assert getattr(there.value, field) == getattr(here.value, field)
    assert there.value.option.flag == "--max-path-length"


def test_only_a_job_in_hand_is_abandoned(worker, tmp_path):
    first = worker.run(os.getpid)
    worker.abandon()
    assert worker.run(os.getpid) == first
    started = tmp_path / "started"
    job = f"import time; open({str(started)!r}, 'w').close(); time.sleep(600)"
    with ThreadPoolExecutor() as pool:
        running = pool.submit(worker.run, exec, job, {})
        while not (started.exists() or running.done()):
            time.sleep(0.01)
        worker.abandon()
        with pytest.raises(JobStopped, match="newer work"):
            running.result()
    assert worker.run(abs, -2) == 2


def test_a_job_that_has_waited_gets_its_whole_time_and_one_that_gives_up_never_starts(
    worker, tmp_path
):
    def job(number):
        time.sleep(number / 10)
        text = f"import time; open({str(tmp_path / str(number))!r}, 'w').close(); time.sleep(2.2)"
        try:
            return worker.run(exec, text, {})
        except JobStopped as error:
            return error.message

    first = worker.run(os.getpid)
    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(job, range(3)))
    assert sorted(outcomes, key=bool) == [None, None, "still busy with earlier work"]
    assert (worker.run(os.getpid), len(os.listdir(tmp_path))) == (first, 2)
