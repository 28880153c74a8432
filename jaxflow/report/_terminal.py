"""What `jaxflow solve` prints."""

from collections.abc import Iterable
from dataclasses import replace

from jaxflow.analysis._posed import Tabulated
from jaxflow.design import Alternative, Case, Status
from jaxflow.design._model import declarations
from jaxflow.design._tables import Block, as_text
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._run import Run
from jaxflow.io._tally import Listed
from jaxflow.report._network import network_tables
from jaxflow.report._sheet import cells, data_sheet, listing, scenario_sheet

_MOST_ROWS = 40
_MOST_REMARKS = 20
_MOST_UNWRITTEN = 10_000  # rows and remarks, where the terminal is the only place for them


def _goal(run: Run) -> str:
    design = run.design
    return f"least {design.minimize}" if design.minimize else f"greatest {design.maximize}" if design.maximize else ""


def _defaults(run: Run) -> Block:
    relied = run.defaults
    listed = [f"{name} = {x if isinstance(x, str) else run.display.text(name, x)}" for name, x in relied.items()]
    return Block(
        notes=[f"Defaults used{' (prices are illustrative)' * priced(run)}: {'; '.join(listed)}"] * bool(relied)
    )


def priced(run: Run) -> bool:
    """Whether a price was left at its default."""
    measures, relied = run.display.measures, run.defaults
    return "cost_curve" in relied or any("money" in measures[n].unit and x for n, x in relied.items() if n in measures)


def _remark(case: Case, option: Alternative, goal: str | None) -> str:
    if not option.feasible:
        return f"breaks {', '.join(option.broken_limits)}" if option.broken_limits else "no answer"
    if not goal or not case.values[goal]:
        return ""
    return f"{100 * ((case.values | option.values)[goal] - case.values[goal]) / abs(case.values[goal]):+.1f} %"


def _sizes(run: Run, case: Case) -> Block:
    """The chosen option between its neighbours; with several choices, the design and then each one's neighbours."""
    goal = run.design.minimize or run.design.maximize
    shown = [n for n in dict.fromkeys([*KINDS[run.design.kind].headline, *filter(None, [goal])]) if n in case.values]
    shown += [name for name in case.values if run.design.probability and name.endswith((".high", ".low"))]
    if several := len(case.choices) > 1:
        shown = list(dict.fromkeys([shown[0], goal or shown[-1]]))
    rows = [(0, ["chosen", "" if several else "".join(case.choices.values()), *cells(run, shown, case.values), ""])]
    for name, options in case.alternatives.items():
        for option in options:
            place = f"{name} " * several + ("next down" if option.offset < 0 else "next up")
            numbers = cells(run, shown, case.values | option.values)
            rows.append((0 if several else option.offset, [place, option.label, *numbers, _remark(case, option, goal)]))
    heads = [["", "", *shown, ""], ["", "", *map(run.display.unit, shown), ""]]
    ordered = [row for _, row in sorted(rows, key=lambda pair: pair[0])]
    return Block(rows=heads + ordered, right=range(2, 2 + len(shown)), heads=2)


def verdict(run: Run, case: Case) -> Block:
    goal = _goal(run) if case.status == Status.OPTIMAL else ""
    notes = [case.message] * bool(case.message)
    if run.design.probability and case.ok:
        chances = {"default": 0.95} | dict(run.design.probability)
        listed = [f"{chances.pop('default'):g}", *(f"{name} {chance:g}" for name, chance in chances.items())]
        notes.append(f"Outputs are expected values. Limits hold with a probability of {'; '.join(listed)}.")
    return Block(f"{run.design.kind}: {case.status}{f' ({goal})' * bool(goal)}", notes=notes)


def remarks(run: Run, case: Case) -> Block:
    governing = ", ".join(case.active_limits) or "none; no limit holds the design back"
    limited = case.ok and bool(case.active_limits or (case.status == Status.OPTIMAL and _goal(run)))
    return Block(notes=[f"Governing limit: {governing}"] * limited + [f"Warning: {text}" for text in case.warnings])


def one_case(run: Run, case: Case, most: int = _MOST_ROWS) -> list[Block]:
    kind = KINDS[run.design.kind]
    blocks = [verdict(run, case)]
    if case.ok:
        inputs = [name for name in case.values if name.partition(".")[0] in declarations(kind)]
        derived = [name for name in kind.outputs if name not in run.design.inputs and name not in run.defaults]
        shown = [name for name in inputs if name in (*case.free, *case.choices, *kind.headline, *derived)]
        shown += [name for name in case.values if name not in inputs]
        shown = [name for name in shown if name not in case.ids]
        blocks += network_tables(run, case, most) if case.ids else []
        if run.design.scenarios:
            blocks += scenario_sheet(run, case, [*shown, *["operating_hours"] * ("operating_hours" in case.values)])
        elif hasattr(kind, "_sheet"):
            blocks += data_sheet(run, case, shown)
        else:
            blocks.append(Block(rows=listing(run, case, shown), right=[1]))
        blocks += [_sizes(run, case)] if case.alternatives else []
    return [*blocks, remarks(run, case)]


def _name(run: Run, listed: Listed) -> str:
    """A row by its first text cell, which is usually the tag, or else by its line."""
    if run.table and run.table.name_of:
        return run.table.name_of(listed.line)
    return listed.tag[:30] or f"line {listed.line}"


def _more(total: int, shown: int, where: str = "") -> list[str]:
    return [f"and {total - shown:,} more{where}"] * (shown < total)


def _counts(run: Run) -> Block:
    counts, total = run.tally.counts, f"{run.tally.rows:,} case{'s' * (run.tally.rows != 1)}"
    return Block(f"{run.design.kind}: {total}, " + ", ".join(f"{counts[s]:,} {s}" for s in Status if counts[s]))


def _rows(run: Run, listed: list[Listed], notes: list[str]) -> Block:
    kind = KINDS[run.design.kind]
    plotted = [name for name in (run.curve.names if run.curve else ()) if name in kind.outputs]
    names = dict.fromkeys([*kind.headline, *run.tally.free, *plotted])
    shown = [name for name in names if any(name in row.case.values for row in listed)]
    rows = [["", "status", "", *shown, "governing"], ["", "", "", *map(run.display.unit, shown), ""]]
    for row in listed:
        case = row.case
        labels = ", ".join(label for name, label in case.choices.items() if name in case.values)
        numbers = cells(run, shown, case.values if case.ok else {})
        rows.append([_name(run, row), str(case.status), labels, *numbers, ", ".join(case.active_limits)])
    return Block(rows=rows, right=range(3, 3 + len(shown)), heads=2, notes=notes)


def _messages(run: Run, most: int, where: str) -> Block:
    tally = run.tally
    notes = [f"{_name(run, row)}: {row.case.message}" for row in tally.failed[:most]]
    notes += [f"{_name(run, row)}: warning: {text}" for row in tally.warned[:most] for text in row.case.warnings]
    return Block(notes=notes[:most] + _more(tally.failures + tally.warnings, most, where))


def batch_summary(run: Run, most: int) -> list[Block]:
    """For a page: the rows with no answer and why, and then the rest."""
    tally = run.tally
    failed = [[_name(run, row), str(row.case.status), row.case.message] for row in tally.failed[:most]]
    warned = [[_name(run, row), text] for row in tally.warned[:most] for text in row.case.warnings]
    blocks = [replace(_counts(run), notes=[f"Warning: {text}" for text in run.warnings])]
    for title, rows, total in (("No answer", failed, tally.failures), ("Warnings", warned, tally.warnings)):
        blocks += [Block(title, rows[:most], notes=_more(total, most))] * bool(rows)
    answers = _rows(run, tally.answered[:most], _more(tally.rows - tally.failures, most))
    return blocks + [replace(answers, title="Answers")] * bool(tally.answered)


def rows_listed(*, written: bool) -> int:
    """How many rows of a table are printed. If they were `written` to a file as well, a long list is cut short."""
    return _MOST_ROWS if written else _MOST_UNWRITTEN


def describe_run(run: Run, *, written: bool) -> str:
    """The results in the units typed."""
    if run.case:
        return as_text([*one_case(run, run.case), _defaults(run)])
    most, where = rows_listed(written=written), ", in the results file" if written else "; write them all with --out"
    rows = _rows(run, run.tally.first[:most], _more(run.tally.rows, most, where))
    return as_text([_counts(run), rows, _messages(run, _MOST_REMARKS if written else most, where), _defaults(run)])


def describe_analyses(run: Run, analyses: Iterable[Tabulated]) -> str:
    """What was found about a design, after a line on the design itself."""
    blocks = []
    if case := run.case:
        chosen = listing(run, case, [*case.free, *case.choices]) if case.ok and not case.ids else []
        blocks += [replace(verdict(run, case), rows=chosen, right=[1]), remarks(run, case)]
    blocks += [block for analysis in analyses for block in analysis._blocks(analysis._display(run.display.typed))]
    return as_text([*blocks, _defaults(run)])
