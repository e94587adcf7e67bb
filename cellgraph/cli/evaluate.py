"""`cellgraph evaluate`: score a layout that already exists."""

import argparse
from pathlib import Path

import cellgraph as cg
from cellgraph.cli import options, outputs
from cellgraph.cli.plant_options import add_plant_arguments, plant_from
from cellgraph.cli.progress_bar import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "--layout",
        type=Path,
        required=True,
        metavar="FILE",
        help="a table of machine_type, cell and perhaps x and y, a layout.xlsx, "
        " a layout.json or a result folder",
    )
    options.add_current_argument(parser, "for a before and after")
    parser.add_argument(
        "--reallocate",
        action="store_true",
        help="search for a better allocation of operations, even if the layout's own is feasible",
    )
    parser.add_argument(
        "--rules", type=Path, metavar="FILE", help="rules to check (default: the layout's own)"
    )
    parser.add_argument(
        "--flow-model",
        choices=options.FLOW_MODELS,
        help="as for solve (default: the layout's own, or else proportional)",
    )
    options.add_load_arguments(parser)
    options.add_moves_argument(parser)
    options.add_floor_argument(parser, "to check positions against; default: the layout's own")
    options.add_search_arguments(parser, limit_on="allocating operations")
    options.add_condition_arguments(parser)
    add_plant_arguments(parser)


def run(args: argparse.Namespace) -> int:
    """Score the layout. One that breaks a limit is an answer too, and exits with status 0."""
    from cellgraph.cli.summary import deliver
    from cellgraph.model.conditions import stored_conditions
    from cellgraph.model.rules import stored_rules
    from cellgraph.studies.steps.layout_sources import read_given_layout, settings_of

    outputs.check_writable(args.out)
    settings = options.settings_from(args, "reallocate", "floor", "current")
    with progress_bar() as progress:
        plant = plant_from(args)
        flags, conditions = options.rule_flags(args), options.condition_flags(args)
        if flags or conditions:
            paths = filter(None, (args.current, args.layout))
            saved = settings_of(*(read_given_layout(path, plant, "") for path in paths))
            settings["rules"] = options.with_rule_flags(args.rules or stored_rules(saved), **flags)
            settings["conditions"] = stored_conditions(saved).to_dict() | conditions
        # An edited workbook may be scored in its own folder, where it is kept under another name.
        is_kept = outputs.is_edited_result(args.layout)
        outputs.check_out(args, plant, replaceable=["layout"] if is_kept else [])
        result = cg.evaluate(plant, args.layout, progress=progress, **settings)
    deliver(result, args.out, as_json=args.json)
    return 0
