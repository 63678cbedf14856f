"""A progress bar on a terminal; in a log, one line for each stage."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from osvgui.model.progress import Event, Progress, Stage


@contextmanager
def progress_bar() -> Iterator[Progress]:
    from numba.core import event

    bar = tqdm(
        desc="Starting", total=1, bar_format="{desc:<32} {bar} {n}/{total}", leave=False, disable=None, miniters=0
    )
    logged: set[str] = set()

    def once(text: str) -> None:
        if text not in logged:
            logged.add(text)
            bar.write(text, file=sys.stderr)

    def show(news: Event) -> None:
        if not isinstance(news, Stage):
            return
        if bar.disable:
            once(f"{news.name.split(',')[0]}...")
            return
        changed = bar.desc != news.name
        bar.set_description_str(news.name, refresh=False)
        bar.total, bar.n = news.total, news.done
        bar.refresh() if changed else bar.update(0)

    class Compiling(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            once("Compiling the solver. This happens once, and takes under a minute.")

        def on_end(self, _: object) -> None:
            pass

    with bar, event.install_listener("numba:run_pass", Compiling()):
        yield show
