"""`osvgui plan`, `compare` and `convert`. Results go to standard output; notes and progress to standard error."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import fields
from functools import partial
from pathlib import Path

from osvgui.api import executor_for, load_with_notes
from osvgui.cli.accuracy import accuracy_lines, check_compiled_alongside
from osvgui.cli.progress import progress_bar
from osvgui.cli.summary import plan_summary, study_summary
from osvgui.formats.mission_file import read_document, write_document
from osvgui.formats.read import reader
from osvgui.formats.read.values import parse_time
from osvgui.formats.write.atomic import check_writable
from osvgui.formats.write.export import check_extras, export_paths, export_plan
from osvgui.formats.write.inputs import forget_inputs, is_same_file
from osvgui.formats.write.study_csv import STUDY_FILES, export_study
from osvgui.model.document import Document
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission
from osvgui.model.progress import Progress
from osvgui.model.settings import Settings

_SOME_UNSERVED = 3


def plan(options: Namespace) -> int:
    with _prepared(options, partial(_plan_paths, options)) as (mission, executor, progress):
        # Imported after the input is read, so that a mistake is reported at once.
        from osvgui.planning.planner import plan_mission

        checked = options.accuracy != "off" and mission.settings.start
        with check_compiled_alongside() if checked and mission.settings.dynamics != "full" else nullcontext():
            result = plan_mission(mission, executor=executor, progress=progress)
    print(plan_summary(result))
    paths = export_plan(result, options.out, options.export)
    print(f"Wrote {', '.join(path.name for path in paths[:8])}{' and more' * (len(paths) > 8)} in {options.out}")
    if options.save:
        write_document(Document.of(mission, result), options.save)
        print(f"Saved {options.save}")
    if checked:
        print(end="", flush=True)  # whoever reads a pipe has the plan before the check begins
        for line in accuracy_lines(result, quick=options.accuracy == "quick"):
            print(line)
    return _SOME_UNSERVED if result.unserved else 0


def compare(options: Namespace) -> int:
    if options.algorithm:
        raise InputError("a comparison runs every algorithm, so --algorithm does not apply")
    with _prepared(options, lambda _: [options.out / name for name in STUDY_FILES]) as (mission, executor, progress):
        from osvgui.planning.studies import comparison

        study = comparison.compare(
            mission, runs=options.runs, equal=options.equal, executor=executor, progress=progress
        )
    print(study_summary(study))
    print(f"Wrote {', '.join(path.name for path in export_study(study, options.out))} in {options.out}")
    return 0


def convert(options: Namespace) -> int:
    start = None if options.start is None else parse_time(options.start)
    reading = reader.convert(options.file, options.out, start, skip_bad=options.skip_bad)
    _tell("Note", reading.notes)
    _tell("Left out", reading.errors)
    left_out = f"; {len(reading.errors):,} left out" if reading.errors else ""
    print(f"Wrote {len(reading.entries):,} of the file's objects to {options.out}{left_out}")
    return 0


COMMANDS: dict[str, Callable[[Namespace], int]] = {"plan": plan, "compare": compare, "convert": convert}


def _plan_paths(options: Namespace, mission: Mission) -> list[Path]:
    check_extras(mission.settings, options.export)
    paths = export_paths(mission, options.out, options.export)
    if options.save is None:
        return paths
    save, *exported = (Path(os.path.realpath(path)) for path in (options.save, *paths))
    if any(path.is_relative_to(save) or save.is_relative_to(path) for path in exported):
        raise InputError("--save would replace what --out writes; choose another name", file=str(options.save))
    if _adds_to_its_own_file(options, mission):
        forget_inputs()  # it was the only one, and was just shown not to be among the exports
    return [*paths, options.save]


def _adds_to_its_own_file(options: Namespace, mission: Mission) -> bool:
    """A mission file may be saved over with its new plan, as long as none of its rows would be lost."""
    if options.mission is None or not is_same_file(options.save, options.mission):
        return False
    document = read_document(options.mission)
    return len(document.osvs) + len(document.satellites) == len(mission.osvs) + len(mission.satellites)


@contextmanager
def _prepared(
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
    with executor_for(options.workers, options.scheduler, lambda loss: _tell("Note", [loss])) as executor:
        _tell("Note", notes)
        with progress_bar() as progress:
            yield mission, executor, progress


def _tell(kind: str, items: Iterable[object]) -> None:
    for item in items:
        print(f"{kind}: {item}", file=sys.stderr)
