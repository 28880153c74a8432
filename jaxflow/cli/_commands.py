"""The commands and their flags."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from jaxflow import __version__
from jaxflow._errors import InputError, located
from jaxflow._files import recording_reads
from jaxflow.analysis import sensitivity, sobol_indices, uncertainty
from jaxflow.cli._delivery import Delivery, tell
from jaxflow.cli._hardware import Device, Precision, using
from jaxflow.cli._tables import LongRun
from jaxflow.design import Result
from jaxflow.equipment._kinds import template
from jaxflow.io._cases import Cases
from jaxflow.io._design import Design, read_design
from jaxflow.io._hosts import Cluster, find_cluster, joined
from jaxflow.io._measurements import fit_design
from jaxflow.io._reading import read_table
from jaxflow.io._run import Curve, Run, solve_design
from jaxflow.io._studies import Grid, trade_design
from jaxflow.io._writers import check_not_read
from jaxflow.numerics import _devices
from jaxflow.report._kinds import describe_kind, list_kinds

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"jaxflow {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Size flow equipment for least cost. Start with: jaxflow new pipe > line.toml"""


_Design = Annotated[Path, typer.Argument(metavar="DESIGN.toml", help="The design file.")]
_Out = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write .csv, .xlsx, .parquet or .json; for a network, also .inp.")
]
_Json = Annotated[bool, typer.Option("--json", help="Print JSON, in SI, and nothing else.")]
_Report = Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a self-contained page.")]
_Outputs = Annotated[list[str] | None, typer.Option("--output", metavar="NAME", help="An output to show; repeatable.")]
_Device = Annotated[Device | None, typer.Option(case_sensitive=False, help="By default a GPU, if there is one.")]
_Precision = Annotated[Precision | None, typer.Option(help="The bits of a float; 64 by default.")]
_Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="Which sheet of an .xlsx table to read.")]
_Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="That of a text table, such as cp1251.")]
_Starts = Annotated[int | None, typer.Option(min=1, help="How many points the search sets out from.")]
_Seed = Annotated[int, typer.Option(min=0, help="Of the random starts for a network's sizes.")]
_Resume = Annotated[bool, typer.Option("--resume", help="Continue an unfinished run to the same --out.")]
_Coordinator = Annotated[str | None, typer.Option(metavar="HOST:PORT", help="With several hosts: where process 0 is.")]
_Processes = Annotated[int | None, typer.Option(min=1, help="How many share the cases; 1 ignores Slurm's tasks.")]
_ProcessId = Annotated[int | None, typer.Option(min=0, help="Which of them this is; process 0 writes the results.")]
_Timeout = Annotated[float, typer.Option(min=1, max=86_400, metavar="SECONDS", help="When a silent process is lost.")]
_Study = Callable[[Design], tuple[Run, list[Any]]]
_Hardware = tuple[Device | None, Precision | None]
_USUAL_TIMEOUT = 20.0


def _carry_out(design: Path, study: _Study, delivery: Delivery, hardware: _Hardware, *, single: bool = False) -> None:
    """Read the design, let `study` make a run and any analyses of it, and deliver those."""
    with using(*hardware):
        with recording_reads() as sources:
            problem = read_design(design)
            delivery.check(one_network=single and problem.kind == "network")
            run, analyses = study(problem)
        if delivery.out:
            check_not_read(delivery.out, sources)
        raise typer.Exit(delivery.deliver(design.name, run, analyses))


def _work_through(
    design: Path,
    tabulate: Callable[[Design, bool], tuple[Cases, Curve | None]],
    flags: dict[str, Any],
    delivery: Delivery,
    hardware: _Hardware,
    cluster: Cluster | None,
    resume: bool,
) -> None:
    """The same for the table that `tabulate` makes. `flags` are those that the results depend on."""
    with joined(cluster) as hosts, using(*hardware):
        with recording_reads() as sources:
            problem = replace(read_design(design), starts=flags["--starts"], seed=flags["--seed"])
            as_json = delivery.json or (delivery.out is not None and delivery.out.suffix.lower() == ".json")
            cases, curve = tabulate(problem, as_json)
        if not (hosts and hosts.index):
            delivery.check(rows=cases.table.size)
        settings = flags | {"--precision": _devices.precision()}
        status = LongRun(design.name, cases, curve, sources, settings, delivery, hosts).carry_out(resume=resume)
    raise typer.Exit(status)


def _examining(design: Path, analyse: Callable[[Design, Result], list[Any]]) -> _Study:
    """The study of one design, with its analyses if it has an answer."""

    def study(problem: Design) -> tuple[Run, list[Any]]:
        with located(design):
            run = solve_design(problem)
            return run, analyse(problem, run.result) if run.result is not None and run.result.ok else []

    return study


@app.command("solve")
def _solve(
    design: _Design,
    cases: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="A CSV, TSV, XLSX or Parquet file with one case a row.")
    ] = None,
    sheet: _Sheet = None,
    encoding: _Encoding = None,
    out: _Out = None,
    json: _Json = False,
    report: _Report = None,
    starts: _Starts = None,
    seed: _Seed = 0,
    resume: _Resume = False,
    device: _Device = None,
    precision: _Precision = None,
    coordinator: _Coordinator = None,
    processes: _Processes = None,
    process_id: _ProcessId = None,
    timeout: _Timeout = _USUAL_TIMEOUT,
) -> None:
    """Optimise or rate a design.

    The exit status is 0 if every case has an answer, 1 if some case has none, 2 for unusable input, and 3 if another
    process stopped.
    """
    delivery, hardware = Delivery(json, report, out), (device, precision)
    if cases is None:
        for flag, value in {"--sheet": sheet, "--encoding": encoding, "--coordinator": coordinator}.items():
            if value is not None:
                raise InputError(f"{flag} is for a table of cases; give one with --cases")
        study = _examining(design, lambda *_: [])
        return _carry_out(
            design, lambda x: study(replace(x, starts=starts, seed=seed)), delivery, hardware, single=True
        )

    def tabulate(problem: Design, as_json: bool) -> tuple[Cases, None]:
        with located(cases):
            table = Cases.of(problem, read_table(cases, sheet=sheet, encoding=encoding), cases.parent, json=as_json)
        for warning in table.warnings if not (cluster and cluster.index) else ():
            tell(f"warning: {cases}: {warning}")
        return table, None

    cluster = find_cluster(coordinator, processes, process_id, timeout)
    flags = {"--starts": starts, "--seed": seed, "--sheet": sheet, "--encoding": encoding}
    _work_through(design, tabulate, flags, delivery, hardware, cluster, resume)


@app.command("sensitivity")
def _sensitivity(
    design: _Design,
    fixed: Annotated[bool, typer.Option("--fixed", help="Hold the design, rather than re-optimise it.")] = False,
    ranges: Annotated[bool, typer.Option(help="Find how far each input may move before another size wins.")] = True,
    output: _Outputs = None,
    json: _Json = False,
    report: _Report = None,
    device: _Device = None,
    precision: _Precision = None,
) -> None:
    """Rank what a design depends on, with shadow prices."""

    def analyse(_: Design, result: Result) -> list[Any]:
        return [sensitivity(result, fixed=fixed, ranges=ranges)._showing(output or [])]

    _carry_out(design, _examining(design, analyse), Delivery(json, report), (device, precision))


@app.command("uncertainty")
def _uncertainty(
    design: _Design,
    samples: Annotated[int, typer.Option(help="The least number of draws.")] = 16_384,
    seed: Annotated[int, typer.Option(help="The same seed gives the same draws.")] = 0,
    fixed: Annotated[bool, typer.Option("--fixed/--reoptimize", help="Hold the design, or design each draw.")] = True,
    output: _Outputs = None,
    json: _Json = False,
    report: _Report = None,
    device: _Device = None,
    precision: _Precision = None,
) -> None:
    """Percentiles, the chance of breaking each limit, and Sobol indices, for the inputs under [uncertainty]."""

    def analyse(problem: Design, result: Result) -> list[Any]:
        if not problem.uncertain:
            raise InputError(
                'no input is uncertain; add [uncertainty] with a line such as flow = { distribution = "normal", '
                "relative_std = 0.1 }"
            )
        options: dict[str, Any] = {"outputs": output, "samples": samples, "seed": seed, "fixed": fixed}
        return [function(result, problem.uncertain, **options) for function in (uncertainty, sobol_indices)]

    _carry_out(design, _examining(design, analyse), Delivery(json, report), (device, precision))


@app.command("sweep")
def _sweep(
    design: _Design,
    vary: Annotated[list[str], typer.Option(metavar="'NAME [UNIT] = FIRST:LAST:COUNT'", help="Or a list; repeatable.")],
    out: _Out = None,
    json: _Json = False,
    report: _Report = None,
    starts: _Starts = None,
    seed: _Seed = 0,
    resume: _Resume = False,
    device: _Device = None,
    precision: _Precision = None,
    coordinator: _Coordinator = None,
    processes: _Processes = None,
    process_id: _ProcessId = None,
    timeout: _Timeout = _USUAL_TIMEOUT,
) -> None:
    """Solve a design again at every point of a grid."""

    def tabulate(problem: Design, as_json: bool) -> tuple[Cases, Curve | None]:
        grid = Grid.of(problem, vary)
        with located("--vary"):
            cases = Cases.of(problem, grid.table(), Path(), json=as_json)
        return cases, grid.curve(cases)

    cluster = find_cluster(coordinator, processes, process_id, timeout)
    flags = {"--starts": starts, "--seed": seed, "--vary": vary}
    _work_through(design, tabulate, flags, Delivery(json, report, out), (device, precision), cluster, resume)


@app.command("tradeoff")
def _tradeoff(
    design: _Design,
    first: Annotated[str, typer.Argument(metavar="FIRST", help="An output, such as capital_cost.")],
    second: Annotated[str, typer.Argument(metavar="SECOND", help="Another, such as power.")],
    maximize: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="One of the two that is to be large.")
    ] = None,
    points: Annotated[int, typer.Option(help="How many designs to try along the curve.")] = 21,
    out: _Out = None,
    json: _Json = False,
    report: _Report = None,
    device: _Device = None,
    precision: _Precision = None,
) -> None:
    """Trace the designs in which one output cannot improve without the other getting worse."""

    def study(problem: Design) -> tuple[Run, list[Any]]:
        with located(design):
            return trade_design(problem, first, second, maximize or [], points), []

    _carry_out(design, study, Delivery(json, report, out), (device, precision))


@app.command("fit")
def _fit(
    design: _Design,
    data: Annotated[Path, typer.Option(metavar="TABLE", help="Inputs and measured outputs, a reading a row.")],
    sheet: _Sheet = None,
    encoding: _Encoding = None,
    relative: Annotated[bool, typer.Option("--relative", help="Errors are in proportion to the readings.")] = False,
    json: _Json = False,
    report: _Report = None,
    device: _Device = None,
    precision: _Precision = None,
) -> None:
    """Calibrate the free inputs of a design to measurements."""

    def study(problem: Design) -> tuple[Run, list[Any]]:
        with located(data):
            table = read_table(data, sheet=sheet, encoding=encoding)
        run, found = fit_design(problem, table, data, relative=relative)
        return run, [found]

    _carry_out(design, study, Delivery(json, report), (device, precision))


@app.command("new")
def _new(kind: Annotated[str, typer.Argument(metavar="KIND", help="See jaxflow kinds.")]) -> None:
    """Print a commented design file that optimises as it is."""
    print(template(kind), end="")


@app.command("kinds")
def _kinds(kind: Annotated[str | None, typer.Argument(metavar="[KIND]")] = None) -> None:
    """List the kinds, or one kind's inputs, outputs, units and defaults."""
    print(list_kinds() if kind is None else describe_kind(kind))
