"""Hands tasks to an executor, remembers their answers, reports progress and watches for Cancel."""

import math
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, field
from threading import Event as Token
from typing import Any, Self, TypeVar

from osvgui.model.errors import Cancelled
from osvgui.model.progress import Event, Progress, Stage

Job = TypeVar("Job", bound=Hashable)
Answer = TypeVar("Answer")
Task = Callable[[Sequence[Job]], list[Answer]]

_POLL_S = 0.05
_MOST_REMEMBERED = 200_000


@dataclass(frozen=True)
class Runner:
    """A task is a pure function of each job, so neither the executor nor the cache shows in any answer."""

    executor: Executor | None = None
    progress: Progress | None = None
    cancel: Token | None = None
    cache: dict[Any, Any] = field(default_factory=dict)
    _running: dict[Future[list[Any]], list[Any]] = field(default_factory=dict)  # the keys that each will answer

    def __enter__(self) -> Self:
        if len(self.cache) > _MOST_REMEMBERED:
            self.cache.clear()
        return self

    def __exit__(self, *_: object) -> None:
        for future in self._running:
            future.cancel()

    def report(self, event: Event) -> None:
        self.check()
        if self.progress:
            self.progress(event)

    def check(self) -> None:
        if self.cancel and self.cancel.is_set():
            raise Cancelled

    def begin(self, task: Task[Job, Any], jobs: Sequence[Job], batch: int = 1) -> None:
        """Set the executor going on jobs whose answers will be asked for. They travel up to `batch` at a time."""
        if self.executor is None:
            return
        begun = {key for keys in self._running.values() for key in keys}
        keys = [key for key in dict.fromkeys(_keys(task, jobs)) if key not in self.cache and key not in begun]
        while keys:
            size = _batch_size(len(keys), batch)
            some, keys = keys[:size], keys[size:]
            self._running[self.executor.submit(task, [job for _, job in some])] = some

    def answers(self, task: Task[Job, Answer], jobs: Sequence[Job], stage: str, batch: int = 1) -> list[Answer]:
        """In the order of the jobs. One that this or an earlier run has done is not done again."""
        self.begin(task, jobs, batch)
        keys = _keys(task, jobs)
        wanted = dict.fromkeys(key for key in keys if key not in self.cache)
        total = len(wanted)
        while True:
            self.check()
            if stage and total:
                self.report(Stage(stage, total - len(wanted), total))
            if not wanted:
                return [self.cache[key] for key in keys]
            if self.executor is None:
                some = [wanted.popitem()[0] for _ in range(_batch_size(len(wanted), batch))]
                self.cache.update(zip(some, task([job for _, job in some]), strict=True))
                continue
            for future in wait(self._running, _POLL_S, FIRST_COMPLETED).done:
                self.check()
                for key, answer in zip(self._running.pop(future), future.result(), strict=True):
                    self.cache[key] = answer
                    wanted.pop(key, None)


def _batch_size(waiting: int, most: int) -> int:
    """Ever smaller, so that the workers finish together."""
    return min(most, math.ceil(waiting / 8))


def _keys(task: Task[Job, Any], jobs: Sequence[Job]) -> list[tuple[str, Job]]:
    return [(task.__name__, job) for job in jobs]
