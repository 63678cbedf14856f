"""Work off the UI thread: an executor for the engine's tasks, and workers that hand a result back to a widget."""

from __future__ import annotations

import sys
from collections.abc import Callable
from concurrent.futures import Executor, Future, wait
from functools import cache, partial
from typing import Any, TypeVar

import shiboken6
from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, QThreadPool, Signal

Result = TypeVar("Result")

_STACK_BYTES = 16 * 2**20  # macOS gives a thread 512 kB, too little for the compiler
_WORKER_THREADS = 8
_UNNOTICED_S = 0.02


class PoolExecutor(Executor):
    """A `concurrent.futures.Executor` on a QThreadPool of its own; by default one thread a core."""

    def __init__(self, threads: int | None = None) -> None:
        self._pool = QThreadPool(stackSize=_STACK_BYTES)
        if threads is not None:
            self._pool.setMaxThreadCount(threads)
        self._unfinished: set[Future[Any]] = set()
        self._open = True

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        if not self._open:
            raise RuntimeError("cannot schedule new futures after shutdown")
        future: Future[Result] = Future()
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)

        def task() -> None:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(fn(*args, **kwargs))
                except BaseException as error:
                    future.set_exception(error)

        self._pool.start(task)
        return future

    def wait(self, timeout_ms: int = -1) -> bool:
        """Block until every task has ended. False if some still run after the timeout."""
        return self._pool.waitForDone(timeout_ms)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._open = False
        if cancel_futures:
            for future in self._unfinished.copy():
                future.cancel()
        if wait:
            self.wait()


@cache
def task_pool() -> PoolExecutor:
    """Runs the engine's tasks."""
    return PoolExecutor()


@cache
def _worker_pool() -> PoolExecutor:
    # Apart from the task pool, or a planner that waits for its tasks would hold a thread that they need.
    return PoolExecutor(_WORKER_THREADS)


def wait_for_workers(timeout_ms: int = -1) -> bool:
    """Block until all background work has ended. False if some still runs after the timeout."""
    return _worker_pool().wait(timeout_ms) and task_pool().wait(timeout_ms)


@cache
def _blocking_pool() -> PoolExecutor:
    return PoolExecutor(1)


def while_painting(work: Callable[[], Result]) -> Result:
    """Do what the user must wait for, such as saving. The window goes on painting; clicks and keys wait their turn."""
    future, loop = _blocking_pool().submit(work), QEventLoop()
    if wait([future], _UNNOTICED_S).not_done:
        relay = _relay()
        future.add_done_callback(lambda _: relay.posted.emit(loop.quit))
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    return future.result()


class _Relay(QObject):
    """Carries calls to the UI thread. It outlives every widget, so no thread signals a dying object."""

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self.posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, function: Callable[[], None]) -> None:
        function()


_relay = cache(_Relay)


class Worker(QObject):
    """One line of background work, of which only the latest request counts.

        self._worker = Worker(self)
        self._worker.run(partial(fuel_map, plan, leg), self._show_map)

    Callbacks run on the UI thread. A result is dropped if newer work was started, or the worker's parent is gone.
    An error goes to `on_error`, or else to `sys.excepthook`, where the application turns it into a message.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._latest: Future[Any] | None = None

    @property
    def busy(self) -> bool:
        return self._latest is not None

    def run(
        self,
        work: Callable[[], Result],
        on_result: Callable[[Result], object],
        on_error: Callable[[BaseException], object] | None = None,
    ) -> None:
        self.drop()
        relay, deliver = _relay(), partial(self._deliver, on_result, on_error)
        self._latest = _worker_pool().submit(work)
        self._latest.add_done_callback(lambda future: relay.posted.emit(partial(deliver, future)))

    def drop(self) -> None:
        """Forget the current work; it never starts if it is still queued."""
        stale, self._latest = self._latest, None
        if stale is not None:
            stale.cancel()

    def _deliver(
        self,
        on_result: Callable[[Result], object],
        on_error: Callable[[BaseException], object] | None,
        future: Future[Result],
    ) -> None:
        if future is not self._latest or not shiboken6.isValid(self):
            return
        self._latest = None
        if (error := future.exception()) is None:
            on_result(future.result())
        elif on_error is not None:
            on_error(error)
        else:
            sys.excepthook(type(error), error, error.__traceback__)
