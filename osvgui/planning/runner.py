"""Hands tasks to an executor, remembers their answers, reports progress and watches for Cancel."""

import math
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from dataclasses import dataclass, field
from threading import Event as Token
from typing import Any, TypeVar

from osvgui.model.errors import Cancelled
from osvgui.model.progress import Event, Progress, Stage

Job = TypeVar("Job", bound=Hashable)
Answer = TypeVar("Answer")

_POLL_S = 0.05
_MOST_REMEMBERED = 200_000


@dataclass(frozen=True)
class Runner:
    executor: Executor | None = None
    progress: Progress | None = None
    cancel: Token | None = None
    cache: dict[Any, Any] = field(default_factory=dict)

    def report(self, event: Event) -> None:
        self.check()
        if self.progress:
            self.progress(event)

    def check(self) -> None:
        if self.cancel and self.cancel.is_set():
            raise Cancelled

    def recall(self, task: Callable[[Job], Answer], jobs: Sequence[Job], stage: str, batch: int = 1) -> list[Answer]:
        """As `map`, but a job that this or an earlier run has done is not done again."""
        if len(self.cache) > _MOST_REMEMBERED:
            self.cache.clear()
        keys = [(task.__name__, job) for job in jobs]
        new = [key for key in dict.fromkeys(keys) if key not in self.cache]
        self.cache.update(zip(new, self.map(task, [job for _, job in new], stage, batch), strict=True))
        return [self.cache[key] for key in keys]

    def map(self, task: Callable[[Job], Answer], jobs: Sequence[Job], stage: str = "", batch: int = 1) -> list[Answer]:
        """Answers in the order of the jobs, which travel up to `batch` at a time. A task depends on its job alone."""
        size = max(min(batch, math.ceil(len(jobs) / 8)), 1)
        batches = [jobs[start : start + size] for start in range(0, len(jobs), size)]
        answers: dict[int, list[Answer]] = {}

        def note() -> None:
            self.check()
            if stage:
                self.report(Stage(stage, min(size * len(answers), len(jobs)), len(jobs)))

        if self.executor is None:
            for index, some in enumerate(batches):
                note()
                answers[index] = _each(task, some)
        else:
            pending = {self.executor.submit(_each, task, some): index for index, some in enumerate(batches)}
            try:
                while pending:
                    note()
                    for future in wait(pending, _POLL_S, FIRST_COMPLETED).done:
                        self.check()
                        answers[pending.pop(future)] = future.result()
            finally:
                for future in pending:
                    future.cancel()
        if jobs:
            note()
        return [answer for index in range(len(batches)) for answer in answers[index]]


def _each(task: Callable[[Job], Answer], jobs: Sequence[Job]) -> list[Answer]:
    return [task(job) for job in jobs]
