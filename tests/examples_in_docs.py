"""Finding and running the examples of a Markdown page. docs/contributing.md states the conventions."""

import contextlib
import doctest
import json
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import textwrap
import tomllib
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from jaxflow.equipment._kinds import KINDS, template
from jaxflow.io import read_catalogue, read_fluid
from tests.commands import jaxflow, write

EXEMPT = {
    "installs": r"\bpip install\b|-m venv\b|^git clone\b|^cd jaxflow$",
    "runs the tests or benchmarks": r"\bpytest\b|-m tests\.|^\.ci/",
    "builds the site": r"\bdocs/site\b",
    "needs Slurm or several hosts": r"^(srun|sbatch)\b|--coordinator\b",
}
_NOT_RUN = ("", "text", "json")
# A synopsis, in which words in capitals stand for the arguments, is not a command.
_LIKE_CODE = r"""(?mx) ^(>>>\ | \$\ | import\ | from\ \S+\ import\ | \[(inputs|limits)\] | \w+\ =\ ["{\[]
    | jaxflow\ (?!.*\b[A-Z]{4})[a-z]+\ | .*\],.*\n.*\d,\d)"""
_FENCE = re.compile(r"^(?P<indent> *)(?P<fence>```+|~~~+) *(?P<sort>\S*).*\n(?P<text>(?:.*\n)*?) *(?P=fence) *$", re.M)


class Block(NamedTuple):
    sort: str
    text: str
    line: int
    introduction: str


def blocks(page):
    for found in _FENCE.finditer(page):
        before = page[: found.start()]
        sentence = re.split(r"\n\n|\. ", before.rstrip())[-1]
        yield Block(found["sort"], textwrap.dedent(found["text"]), before.count("\n") + 1, sentence)


def commands(script):
    """Those of a shell block that are not exempt, without their comments."""
    for line in script.replace("\\\n", " ").splitlines():
        for command in re.sub(r"(^|\s)#.*", "", line).split("&&"):
            if (command := command.strip()) and not any(re.search(rule, command) for rule in EXEMPT.values()):
                yield command.replace(".venv/bin/", "")


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(entry)}" for key, entry in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)


def laid_over(base, fragment):
    """The text of a design in which the fragment's entries displace those that say the same thing."""
    sections = {key: fragment[key] for key in ("limits", "scenarios", "uncertainty") if key in fragment}
    goal = {key: fragment[key] for key in ("minimize", "maximize") if key in fragment}
    inputs = {key: x for key, x in fragment.items() if key not in (*sections, *goal, "inputs")}
    inputs |= fragment.get("inputs", {})
    displaced = {name for group in KINDS[base["kind"]].exclusive if inputs.keys() & group for name in group}
    displaced |= {"operating_hours"} if "scenarios" in sections else set()
    design = {key: x for key, x in base.items() if not (goal and key in ("minimize", "maximize"))} | goal
    design["inputs"] = {key: x for key, x in base["inputs"].items() if key not in displaced} | inputs
    design |= {key: base.get(key, {}) | section for key, section in sections.items()}
    return "".join(f"{key} = {_toml(value)}\n" for key, value in design.items())


class _Posed(BaseException):
    """A command has read and checked its input, and would now compile."""


@contextlib.contextmanager
def _stopping_once_posed():
    solvers = ("design._solve.solve_in_blocks", "design._many.solve_many", "io._measurements.fit")
    with contextlib.ExitStack() as stack, contextlib.suppress(_Posed):
        for solver in solvers:
            stack.enter_context(mock.patch(f"jaxflow.{solver}", side_effect=_Posed))
        yield


class Page:
    """Runs examples in the current folder. Unless `solving`, a command goes only as far as the posed problem."""

    def __init__(self, name, text, *, solving):
        self.name, self.blocks, self.solving = name, list(blocks(text)), solving
        kind = re.search(r'`kind = "([\w-]+)"`', text)
        self.design = tomllib.loads(template(kind[1] if kind else "pipe"))
        self.variables = {"__name__": "__main__"}

    def run(self):
        for block in self.blocks:  # a design may name a table that is shown after it
            if block.sort in ("toml", "csv"):
                write(self._file(block), block.text)
        runners = {"pycon": self._doctest, "python": self._python, "toml": self._toml, "csv": self._csv, "sh": self._sh}
        for block in self.blocks:
            try:
                if block.sort in _NOT_RUN:
                    assert not re.search(_LIKE_CODE, block.text), "this looks like an example; tag it with its language"
                else:
                    assert block.sort in runners, f"nothing runs a block of {block.sort}"
                    runners[block.sort](block)
            except Exception as error:
                error.add_note(f"in the block at {self.name}:{block.line}")
                raise

    def _file(self, block):
        if block.sort == "toml":
            names = re.findall(r"\A# ([\w-]+\.toml)\b", block.text)
        else:
            names = re.findall(r"`([\w-]+\.csv)`", block.introduction) if block.introduction.endswith(":") else []
        return Path(names[-1] if names else f"block-{block.line}.{block.sort}")

    def _doctest(self, block):
        test = doctest.DocTestParser().get_doctest(block.text, self.variables, self.name, self.name, block.line)
        report = []
        result = doctest.DocTestRunner(verbose=False).run(test, out=report.append, clear_globs=False)
        self.variables = test.globs
        assert result.attempted, "there is no prompt; tag it as python"
        assert not result.failed, "".join(report)

    def _python(self, block):
        exec(compile("\n" * block.line + block.text, self.name, "exec"), self.variables)

    def _jaxflow(self, *arguments, statuses=(0,)):
        with contextlib.nullcontext() if self.solving else _stopping_once_posed():
            run = jaxflow(*arguments)
            assert run.code in statuses, run.err + run.out
            return run.out
        return ""

    def _toml(self, block):
        table = tomllib.loads(block.text)
        if "kind" in table:
            self.design = table
        else:
            write(self._file(block), laid_over(self.design, table))
        self._jaxflow("solve", self._file(block))

    def _csv(self, block):
        reader = {"temperature": read_fluid, "label": read_catalogue}.get(re.match(r"\w*", block.text)[0])
        if reader:
            reader(self._file(block))
        else:
            design = write(Path("design-of-the-cases.toml"), laid_over(self.design, {}))
            self._jaxflow("solve", design, "--cases", self._file(block))

    def _sh(self, block):
        for command in commands(block.text):
            words = shlex.split(command)
            settings = [word for word in words if re.match(r"[A-Z_]+=", word)]
            program, *arguments = words[len(settings) :]
            assert program in ("jaxflow", "python"), f"nothing runs {command!r}"
            if self.solving and (settings or program == "python"):  # these need a process of their own
                path = os.pathsep.join([sysconfig.get_path("scripts"), str(Path(sys.executable).parent), os.defpath])
                subprocess.run(command, shell=True, check=True, env=os.environ | {"PATH": path})
            elif program == "python":
                compile(Path(arguments[0]).read_text("utf-8"), arguments[0], "exec")
            elif arguments[-2:-1] == [">"]:
                write(Path(arguments[-1]), self._jaxflow(*arguments[:-2]))
            else:
                self._jaxflow(*arguments)
