"""`osvgui plan`, `compare` and `convert`. Results go to standard output; notes and progress to standard error."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from osvgui.cli.accuracy import accuracy_lines, check_compiled_alongside
from osvgui.cli.kept import kept
from osvgui.cli.preparing import prepared, save, tell, with_save_path
from osvgui.cli.stopping import plan_or_best
from osvgui.cli.summary import plan_summary, study_summary
from osvgui.cli.trade import trade
from osvgui.formats.read import reader
from osvgui.formats.read.values import parse_time
from osvgui.formats.write.export import check_extras, export_paths, export_plan
from osvgui.formats.write.study_csv import STUDY_FILES, export_study
from osvgui.model.document import Document, KeptPlan
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission
from osvgui.model.rules import name_faults

_SOME_UNSERVED = 3


def plan(options: Namespace) -> int:
    with prepared(options, partial(_plan_paths, options)) as (mission, executor, progress):
        checked = options.accuracy != "off" and mission.settings.start
        with check_compiled_alongside() if checked and mission.settings.dynamics != "full" else nullcontext():
            result = plan_or_best(mission, executor, progress, options.on_interrupt)
    print(plan_summary(result))
    paths = export_plan(result, options.out, options.export)
    print(f"Wrote {', '.join(path.name for path in paths[:8])}{' and more' * (len(paths) > 8)} in {options.out}")
    if options.save:
        save(options, Document.of(mission, result), [KeptPlan(options.keep, result)] if options.keep else [])
    if checked:
        print(end="", flush=True)  # whoever reads a pipe has the plan before the check begins
        for line in accuracy_lines(result, quick=options.accuracy == "quick"):
            print(line)
    return _SOME_UNSERVED if result.unserved else 0


def compare(options: Namespace) -> int:
    if options.algorithm:
        raise InputError("a comparison runs every algorithm, so --algorithm does not apply")
    with prepared(options, lambda _: [options.out / name for name in STUDY_FILES]) as (mission, executor, progress):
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
    tell("Note", reading.notes)
    tell("Left out", reading.errors)
    left_out = f"; {len(reading.errors):,} left out" if reading.errors else ""
    print(f"Wrote {len(reading.entries):,} of the file's objects to {options.out}{left_out}")
    return 0


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "plan": plan,
    "compare": compare,
    "trade": trade,
    "kept": kept,
    "convert": convert,
}


def _plan_paths(options: Namespace, mission: Mission) -> list[Path]:
    check_extras(mission.settings, options.export)
    if options.keep is not None:
        if options.save is None:
            raise InputError("--keep puts the plan in a mission file, which --save must name")
        for _, cause in name_faults(options.keep):
            raise InputError(f"--keep: {cause}")
    return with_save_path(options, mission, export_paths(mission, options.out, options.export))
