"""The `lowthrust` command: its arguments, and how it ends."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from explorer import methods
from explorer.cli import commands, conjugate, figures, site, sweeping
from explorer.cli.standard_output import checked_standard_output
from explorer.formats import oem
from explorer.problem.costates import COORDINATES
from explorer.problem.errors import ExplorerError
from explorer.problem.version import __version__


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lowthrust",
        description="Optimal low-thrust orbit transfers. With no command, start the app.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=__version__)
    parser.add_argument("--port", type=int, help="default: 5006, or a free one if that is busy")
    parser.add_argument("--address", default="127.0.0.1", help="where to listen (default: this computer only)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--processes", type=int, default=1, help="server processes, for a class (not on Windows)")
    parser.add_argument(
        "--origin", action="append", default=[], metavar="HOST[:PORT]", help="a name that users reach it by"
    )
    parser.add_argument("--time-limit", type=float, default=120.0, metavar="SECONDS", help="for one solve in the app")
    parser.add_argument(
        "--lessons", type=Path, metavar="DIR", help="a folder of lessons, shown before the built-in ones"
    )
    parser.set_defaults(run=commands.serve)
    subparsers = parser.add_subparsers(title="commands")

    def command(name: str, run: object, description: str, file: bool = True) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(name, help=description, description=description, allow_abbrev=False)
        sub.set_defaults(run=run)
        if file:
            sub.add_argument("file", metavar="FILE", help="a TOML or JSON scenario, or a preset's name")
        return sub

    method_help = f"one of {', '.join(methods.names(laws=True))}"
    varied = "FIELD=START:STOP:COUNT"
    plain_help = "leave out the CSV's # lines, so that pandas and spreadsheets read it as it is"
    solve = command("solve", commands.solve, "solve a scenario by one method")
    solve.add_argument("--method", help=f"{method_help} (default: the most accurate that applies)")
    solve.add_argument("--json", action="store_true", help="print the summary as JSON")
    solve.add_argument("--csv", metavar="OUT", help="write the histories; - is standard output")
    solve.add_argument("--plain", action="store_true", help=plain_help)
    solve.add_argument("--samples", type=int, help="rows of the CSV (default: enough for every revolution)")
    solve.add_argument("--costates", choices=COORDINATES, help="add the textbooks' costates to the CSV")
    solve.add_argument("--canonical", action="store_true", help="give those costates in canonical units")
    solve.add_argument("--oem", metavar="OUT", help="write a CCSDS ephemeris; - is standard output")
    solve.add_argument("--oem-version", choices=oem.VERSIONS, help="of the --oem file (default: 2.0); 1.0 is for GMAT")
    solve.add_argument("--epoch", help="the departure's UTC date in the --oem file; it changes nothing else")
    solve.add_argument("--check", action="store_true", help="check by propagating the thrust in Cartesian coordinates")
    solve.add_argument("--explain", action="store_true", help="list each strategy tried, on standard error")
    compare = command("compare", commands.compare, "solve a scenario by every method that applies")
    compare.add_argument("--method", action="append", help="only this one; may repeat")
    compare.add_argument("--json", action="store_true", help="print a list of summaries")
    points = command("conjugate", conjugate.conjugate, "find a transfer's conjugate points, past its arrival too")
    points.add_argument("--method", help=f"one of {', '.join(conjugate.METHODS)} (default: the first that applies)")
    points.add_argument(
        "--until",
        metavar="TIME",
        help='in s (or TU), or with a unit, as "50 d" (default: the first conjugate point, or four durations)',
    )
    points.add_argument("--json", action="store_true", help="print the results as JSON")
    points.add_argument("--csv", metavar="OUT", help="write the Jacobi fields; - is standard output")
    points.add_argument("--plain", action="store_true", help=plain_help)
    sweep = command("sweep", sweeping.sweep, "solve over a grid of values; run it again to resume")
    sweep.add_argument("--method", required=True, help=method_help)
    sweep.add_argument("--vary", action="append", required=True, metavar=varied, help="may repeat")
    sweep.add_argument("--against", metavar="METHOD", help="add the relative error in cost against this method")
    sweep.add_argument("--columns", default="", metavar="NAMES", help="only these results, such as delta_v,duration")
    sweep.add_argument("--csv", metavar="OUT", help="default: -, standard output")
    sweep.add_argument("--plain", action="store_true", help=plain_help)
    where = sweep.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, help="local processes (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster")
    report = command("report", figures.report, "write one HTML file that works offline")
    report.add_argument("-o", "--output", required=True, metavar="OUT.html")
    report.add_argument("--method", action="append", help="default: the scenario's view; may repeat")
    report.add_argument("--plot", metavar="NAME", help="only this plot, filling its frame, to embed in a web page")
    report.add_argument("--vary", action="append", default=[], metavar=varied, help="give that plot a slider")
    static = command("site", site.site, "write the lessons as files that need no server; run it again to resume", False)
    static.add_argument("folder", type=Path, metavar="DIR", help="where to write; other files there are left alone")
    static.add_argument(
        "--lessons", type=Path, default=argparse.SUPPRESS, metavar="FOLDER", help="your own, before the built-in ones"
    )
    static.add_argument(
        "--only", action="append", default=[], metavar="NAME", help="a lesson's file name, or conjugate; may repeat"
    )
    static.add_argument("--server", metavar="URL", help="a running app, for the links that need a solver")
    static.add_argument("--stops", type=int, default=24, metavar="N", help="about how many a lone slider gets (24)")
    static.add_argument("--workers", type=int, help="local processes (default: one a core)")
    figure = command("figure", figures.figure, "write plots as PDF, SVG or PNG, or as a GIF or MP4 film", False)
    figure.add_argument("file", metavar="FILE", help="a scenario, a preset's name, or a link from the app, in quotes")
    figure.add_argument("-o", "--output", required=True, metavar="OUT", help="its suffix gives the format")
    figure.add_argument("--view", help="a tab, or plots such as a,e,i (default: trajectory, or all that a link shows)")
    figure.add_argument("--method", action="append", help="default: the scenario's view; may repeat")
    figure.add_argument("--size", help="column, page, slide, a width such as 86mm, or 12x8cm, 3.5x2.5in, 1280x720px")
    figure.add_argument("--vary", action="append", default=[], metavar=varied, help="film this field, not the flight")
    figure.add_argument("--seconds", type=float, help="the length of a film (default: 6)")
    figure.add_argument(
        "--lessons", type=Path, default=argparse.SUPPRESS, metavar="FOLDER", help="your own, for a link to one of them"
    )
    command("validate", commands.validate, "recompute every published value", file=False)
    command("compile", commands.compile_solvers, "compile every solver now, so that no user waits for it", file=False)
    command("presets", commands.list_presets, "list the built-in scenarios", file=False)
    listing = command(
        "methods", commands.list_methods, "list the methods, from the least accurate to the most", file=False
    )
    listing.add_argument("file", nargs="?", metavar="FILE", help="also say which do not apply to this scenario")
    listing.add_argument("--laws", action="store_true", help="also list the steering laws, which run only if named")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would give a file or a pipe its legacy code page. A console that lacks Δ must not stop the run.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    try:
        with checked_standard_output():
            arguments = _parser().parse_args(argv)
            return arguments.run(arguments)
    except ExplorerError as error:
        print(f"lowthrust: {error}", file=sys.stderr)
        return error.exit_code
    except KeyboardInterrupt:
        print("lowthrust: interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        return 141
