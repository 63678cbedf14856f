import threading

import pytest
import shiboken6
from PySide6.QtCore import QObject

from osvgui.gui.running.workers import PoolExecutor, Worker, task_pool, wait_for_workers


@pytest.fixture
def owner():
    return QObject()


def test_executor_runs_tasks_side_by_side_and_keeps_errors():
    both = threading.Barrier(2, timeout=30)
    with PoolExecutor(2) as executor:
        assert sorted(executor.map(lambda _: both.wait(), range(2))) == [0, 1]
        assert isinstance(executor.submit(divmod, 1, 0).exception(), ZeroDivisionError)
    with pytest.raises(RuntimeError, match="shutdown"):
        executor.submit(print)


def test_shutdown_can_cancel_what_is_queued():
    executor, release = PoolExecutor(1), threading.Event()
    executor.submit(release.wait, 30)
    queued = executor.submit(print)
    executor.shutdown(wait=False, cancel_futures=True)
    release.set()
    assert executor.wait()
    assert queued.cancelled()


def test_result_arrives_on_the_ui_thread(qtbot, owner):
    seen = []
    Worker(owner).run(threading.get_ident, lambda ran_on: seen.extend([ran_on, threading.get_ident()]))
    qtbot.waitUntil(lambda: bool(seen))
    assert seen[0] != seen[1] == threading.get_ident()


def test_workers_that_wait_for_tasks_do_not_starve_them(qtbot, owner):
    seen = []
    for number in range(20):
        Worker(owner).run(lambda number=number: task_pool().submit(abs, -number).result(30), seen.append)
    qtbot.waitUntil(lambda: len(seen) == 20)
    assert sorted(seen) == list(range(20))


def test_stale_and_orphaned_results_are_dropped(qapp, owner):
    seen, worker, orphan = [], Worker(owner), Worker(owner)
    worker.run(lambda: "stale", seen.append)
    worker.run(lambda: "fresh", seen.append)
    orphan.run(lambda: "orphaned", seen.append)
    shiboken6.delete(orphan)
    wait_for_workers()
    qapp.processEvents()
    assert seen == ["fresh"]
    assert not worker.busy


def test_an_unclaimed_error_reaches_the_exception_hook(qtbot, owner):
    with qtbot.captureExceptions() as caught:
        Worker(owner).run(lambda: 1 / 0, print)
        qtbot.waitUntil(lambda: bool(caught))
    assert caught[0][0] is ZeroDivisionError
