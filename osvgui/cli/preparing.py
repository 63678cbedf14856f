"""What the commands that plan do first: read the input, try the outputs, and start the workers."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path

from osvgui.api import executor_for, load_with_notes
from osvgui.cli.progress import progress_bar
from osvgui.formats.mission_file import kept_plans_in, read_document, write_document
from osvgui.formats.write.atomic import check_writable
from osvgui.formats.write.inputs import forget_inputs, is_same_file
from osvgui.model.document import Document, KeptPlan
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission
from osvgui.model.progress import Progress
from osvgui.model.settings import Settings


@contextmanager
def prepared(
    options: Namespace, outputs: Callable[[Mission], list[Path]]
) -> Iterator[tuple[Mission, Executor | None, Progress]]:
    """All that can be refused is refused before any note is printed, so that an error stands alone."""
    given = {spec.name: getattr(options, spec.name, None) for spec in fields(Settings)}
    settings = {name: value for name, value in given.items() if value is not None}
    forget_inputs()
    sources = options.mission, options.example, options.osvs, options.satellites
    mission, notes = load_with_notes(*sources, settings, skip_bad=options.skip_bad, only=options.only)
    with suppress(OSError):  # a folder that cannot be entered is explained below
        if options.out.exists() and not options.out.is_dir():
            raise InputError("--out must name a folder, and this is a file", file=str(options.out))
    check_writable(outputs(mission))
    with executor_for(options.workers, options.scheduler, lambda loss: tell("Note", [loss])) as executor:
        tell("Note", notes)
        with progress_bar(mission) as progress:
            yield mission, executor, progress


def tell(kind: str, items: Iterable[object]) -> None:
    for item in items:
        print(f"{kind}: {item}", file=sys.stderr)


def with_save_path(options: Namespace, mission: Mission, exports: list[Path]) -> list[Path]:
    """The exports, and the file that --save names if it can be saved without loss."""
    if options.save is None:
        return exports
    saved, *exported = (Path(os.path.realpath(path)) for path in (options.save, *exports))
    if any(path.is_relative_to(saved) or saved.is_relative_to(path) for path in exported):
        raise InputError("--save would replace what --out writes; choose another name", file=str(options.save))
    if _adds_to_its_own_file(options, mission):
        forget_inputs()  # it was the only one, and was just shown not to be among the exports
    else:
        kept_plans_in(options.save)
    return [*exports, options.save]


def save(options: Namespace, document: Document, new: Iterable[KeptPlan] = ()) -> None:
    """The kept plans of the file that is replaced stay in it, and those of the input come along."""
    for path in filter(None, dict.fromkeys((options.save, options.mission))):
        document = document.keeping(kept_plans_in(path))
    count, document = len(document.kept_plans), document.keeping(new)
    write_document(document, options.save)
    names = [repr(kept.name) for kept in document.kept_plans[count:]]
    kept = names[0] if len(names) == 1 else f"{len(names):,} plans"
    print(f"Saved {options.save}" + f", and kept {kept} in it" * bool(names))


def _adds_to_its_own_file(options: Namespace, mission: Mission) -> bool:
    """A mission file may be saved over with its new plan, as long as none of its rows would be lost."""
    if options.mission is None or not is_same_file(options.save, options.mission):
        return False
    document = read_document(options.mission)
    return len(document.osvs) + len(document.satellites) == len(mission.osvs) + len(mission.satellites)
