"""`osvgui kept`."""

from argparse import Namespace

from osvgui.api import kept_plans
from osvgui.cli.summary import table
from osvgui.formats.write.export import export_plan
from osvgui.formats.write.side_by_side import side_by_side
from osvgui.model.errors import InputError


def kept(options: Namespace) -> int:
    plans = kept_plans(options.mission)
    listed = f"it keeps {', '.join(map(repr, plans))}" if plans else "it keeps none: plan with --save and --keep NAME"
    for name in options.names:
        if name not in plans:
            raise InputError(f"no plan is kept as {name!r}; {listed}", file=str(options.mission))
    names = options.names or list(plans)
    if options.out is None and options.export:
        raise InputError("--export needs --out, the folder to write to")
    if options.out is not None:
        if len(names) != 1:
            raise InputError(f"name the one plan to export; {listed}", file=str(options.mission))
        paths = export_plan(plans[names[0]], options.out, options.export)
        print(f"Wrote {len(paths):,} files of {names[0]!r} in {options.out}")
    elif names:
        lines = side_by_side([plans[name] for name in names])
        blank = [""] * len(names)
        rows = [
            [f"  {line.title}", *(entry.text for entry in line.entries)] if line.entries else [line.title, *blank]
            for line in lines
        ]
        print(table(("", *names), rows, 1 + len(names)))
    else:
        print(f"{options.mission} keeps no plans. Plan with --save and --keep NAME to keep one.")
    return 0
