"""Handing over what a command found: files, the terminal and the exit status."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jaxflow.analysis import Fit
from jaxflow.cli._hardware import describe_hardware
from jaxflow.design import Status
from jaxflow.design._tables import printable
from jaxflow.io._json import as_json
from jaxflow.io._run import Run
from jaxflow.io._writers import check_destination, write_results
from jaxflow.report._page import check_page
from jaxflow.report._runs import write_run
from jaxflow.report._terminal import describe_analyses, describe_run


def tell(text: str) -> None:
    """A line for the user that is no part of the results."""
    print(printable(f"jaxflow: {text}"), file=sys.stderr)


@dataclass(frozen=True)
class Delivery:
    """Where the results are wanted."""

    json: bool
    report: Path | None
    out: Path | None = None

    def check(self, *, one_network: bool = False, rows: int = 1) -> None:
        if self.report:
            check_page(self.report)
        if self.out:
            check_destination(self.out, one_network=one_network, rows=rows)

    def deliver(
        self, title: str, run: Run, analyses: Sequence[Any] = (), *, processes: int = 1, mark: str | None = None
    ) -> int:
        """Write and print, and return the exit status."""
        out = self.out
        if out and not write_results(run, out, mark=mark):
            tell(f"{out} was not written, since there is no design")
            out = None
        if self.report:
            write_run(self.report, title, run, analyses)
        if self.json:
            sys.stdout.writelines(as_json(run, analyses))
        else:
            text = describe_analyses(run, analyses) if analyses else describe_run(run, written=bool(out))
            written = [f"Wrote {path}" for path in (out, self.report) if path]
            print(text, "", describe_hardware(processes), *written, sep="\n")
        return int(max(run.statuses() + [x.status for x in analyses if isinstance(x, Fit)]) > Status.SOLVED)
