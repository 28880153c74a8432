"""The run of a table or a sweep, which may be long: its progress, its interruption and its hosts."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jaxflow._errors import InputError
from jaxflow.cli._delivery import Delivery, tell
from jaxflow.io._cases import Cases
from jaxflow.io._checkpoint import Checkpoint, beside, checkpoint_for
from jaxflow.io._hosts import Hosts, Stopped
from jaxflow.io._run import Curve, Run
from jaxflow.io._stream import follow, identity_of, lead, take_up
from jaxflow.io._tally import Tally
from jaxflow.io._writers import check_not_read
from jaxflow.report._page import MOST_ROWS
from jaxflow.report._terminal import rows_listed


@contextmanager
def _progress(done: int, total: int) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal, and nothing in a log."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import console, progress

    count = progress.TextColumn("{task.completed:,} of {task.total:,} cases")
    columns = progress.BarColumn(), count, progress.TimeElapsedColumn(), progress.TimeRemainingColumn()
    with progress.Progress(
        *columns, console=console.Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda rows: bar.update(task, completed=rows)


@dataclass(frozen=True)
class LongRun:
    """`sources` are the files that were read, and `settings` the flags that the results depend on."""

    title: str
    cases: Cases
    curve: Curve | None
    sources: list[Path]
    settings: Mapping[str, Any]
    delivery: Delivery
    hosts: Hosts | None

    def _tally(self) -> Tally:
        delivery = self.delivery
        most = max(0 if delivery.json else rows_listed(written=bool(delivery.out)), MOST_ROWS * bool(delivery.report))
        return Tally(most, {column: [] for column in self.curve.columns} if self.curve else {})

    def _begin(self, checkpoint: Checkpoint, tally: Tally, identity: dict[str, Any], resume: bool) -> dict[str, Any]:
        if resume and (heading := take_up(self.cases, checkpoint, tally, identity)):
            tell(f"resuming after {tally.rows:,} of {self.cases.table.size:,} cases")
            return heading
        if resume:
            tell("there is no unfinished run of these results, so this one starts from the first case")
        elif checkpoint.heading() and self.delivery.out:
            tell(f"starting again, and discarding {beside(self.delivery.out)}, since --resume was not given")
        heading = {"identity": identity, "rows_at_a_time": self.cases.rows_at_a_time()}
        checkpoint.start(heading)
        return heading

    def _deliver(self, checkpoint: Checkpoint, tally: Tally) -> int:
        cases = self.cases
        if self.delivery.out:
            check_not_read(self.delivery.out, [cases.folder / name for name in tally.files])
        found: dict[str, Any] = {"targets": cases.targets, "warnings": cases.warnings, "curve": self.curve}
        run = Run(
            cases.design,
            cases.display,
            tally.defaults,
            cases.models(),
            table=cases.table,
            parts=checkpoint,
            tally=tally,
            **found,
        )
        return self.delivery.deliver(self.title, run, processes=self.hosts.count if self.hosts else 1, mark="writing")

    def carry_out(self, *, resume: bool) -> int:
        """Solve every row and deliver the results, and return the exit status."""
        cases, out, hosts = self.cases, self.delivery.out, self.hosts
        if resume and not out:
            raise InputError("--resume continues the writing of a results file; give the same --out as before")
        identity, tally = identity_of(cases, self.sources, self.settings), self._tally()
        if hosts and hosts.index:
            return follow(cases, identity, hosts)
        if out:
            check_not_read(out, self.sources)
        with checkpoint_for(out) as checkpoint:
            heading = self._begin(checkpoint, tally, identity, resume)
            checkpoint.kept = bool(out) and cases.table.size > heading["rows_at_a_time"]
            try:
                with _progress(tally.rows, cases.table.size) as advance:
                    lead(cases, checkpoint, tally, heading, hosts, advance)
                status = self._deliver(checkpoint, tally)
            except (InputError, Stopped, KeyboardInterrupt):
                if checkpoint.kept and tally.rows:
                    tell(f"{tally.rows:,} of {cases.table.size:,} cases are saved; add --resume to continue from there")
                raise
        if hosts:
            hosts.send("end", str(status).encode())
        return status
