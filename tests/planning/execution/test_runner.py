from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from osvgui.model.errors import Cancelled
from osvgui.planning.execution.runner import Runner


class Squares:
    __name__ = "squares"

    def __init__(self):
        self.batches, self.started = [], Event()

    def __call__(self, jobs):
        self.batches.append(jobs)
        self.started.set()
        return [job * job for job in jobs]

    @property
    def done(self):
        return sorted(job for batch in self.batches for job in batch)


@pytest.fixture(params=[0, 2], ids=["alone", "threads"])
def executor(request):
    with ThreadPoolExecutor(2) as pool:
        yield pool if request.param else None


def test_answers_keep_their_order_and_no_job_is_done_twice(executor):
    task, jobs = Squares(), [*range(200, 0, -1), 7, 7]
    with Runner(executor) as runner:
        runner.begin(task, range(1, 50), batch=5)
        assert runner.answers(task, jobs, "", batch=5) == [job * job for job in jobs]
        assert runner.answers(task, [3, 201], "") == [9, 201 * 201]
    assert task.done == list(range(1, 202))
    assert max(map(len, task.batches)) == 5


def test_workers_start_before_the_last_job_is_made():
    task = Squares()

    def jobs():
        yield from range(100)
        assert task.started.wait(60)

    with ThreadPoolExecutor(1) as pool, Runner(pool) as runner:
        assert len(runner.answers(task, jobs(), "", batch=5)) == 100


def test_a_cancelled_run_leaves_a_cache_that_the_next_can_finish(executor):
    task, cache, cancel = Squares(), {}, Event()
    with pytest.raises(Cancelled), Runner(executor, lambda stage: stage.done and cancel.set(), cancel, cache) as runner:
        runner.answers(task, range(100), "Squaring")
    again = Squares()
    with Runner(executor, cache=cache) as runner:
        assert runner.answers(again, range(100), "") == [job * job for job in range(100)]
    assert 0 < len(again.done) < 100


def test_a_task_that_fails_raises_in_the_caller(executor):
    with pytest.raises(TypeError), Runner(executor) as runner:
        runner.answers(Squares(), ["two"], "")
