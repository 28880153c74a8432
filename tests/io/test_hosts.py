"""Several devices and several processes. Every address is the loopback's."""

import os
import socket
import subprocess
import sys

import pytest

from jaxflow._errors import InputError
from jaxflow.io._hosts import Cluster, find_cluster
from tests.commands import STUDIES, jaxflow, write

DESIGN = STUDIES / "pipe.toml"
ROWS = 9000
# The command in parts of 1000 rows. It kills itself on the way to the part given, and says how many it solved.
PROGRAM = """
import os, signal, sys
from jaxflow.cli import main
from jaxflow.io._cases import Cases
solve, solved = Cases.solve, []
def counted(cases, rows):
    solved.append(None)
    if len(solved) == int(os.environ.get("KILLED_AT", 0)):
        os.kill(os.getpid(), signal.SIGKILL)
    return solve(cases, rows)
Cases.solve, Cases.rows_at_a_time = counted, lambda _: int(os.environ.get("ROWS_AT_A_TIME", 1000))
try:
    main()
finally:
    print(len(solved), "parts")
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With a table, and the results of one process on one device."""
    folder = tmp_path_factory.mktemp("hosts")
    write(folder / "cases.csv", "flow [m^3/h]\n" + "\n".join(f"{1 + row / 4}" for row in range(ROWS)))
    assert jaxflow("solve", DESIGN, "--cases", folder / "cases.csv", "--out", folder / "alone.csv").code == 1
    return folder


@pytest.fixture
def start(folder):
    processes = []

    def run(out, *arguments, **variables):
        command = [sys.executable, "-c", PROGRAM, "solve", DESIGN, "--cases", "cases.csv", "--out", out, *arguments]
        environment = {name: x for name, x in os.environ.items() if not name.lower().endswith("_proxy")}
        environment |= {"JAXFLOW_CACHE_DIR": str(folder / "cache")} | {name: str(x) for name, x in variables.items()}
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes.append(subprocess.Popen(list(map(str, command)), cwd=folder, env=environment, **options))
        return processes[-1]

    yield run
    for process in processes:
        process.kill()
        process.communicate()


def finished(process):
    out, err = process.communicate(timeout=300)
    return process.returncode, out, err


def free_port(ports):
    for port in ports:
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
            return probe.getsockname()[1]


def same(folder, name):
    return (folder / name).read_bytes() == (folder / "alone.csv").read_bytes()


def test_four_devices_give_what_one_gives(folder, start):
    code, out, err = finished(start("four.csv", JAX_NUM_CPU_DEVICES=4, ROWS_AT_A_TIME=ROWS))
    assert (code, err) == (1, "")
    assert "on the CPU, with 4 devices." in out
    assert same(folder, "four.csv")


def test_two_tasks_of_slurm_share_the_parts_and_give_what_one_gives(folder, start):
    job = {"SLURM_JOB_ID": free_port(range(61_440, 61_540)), "SLURM_STEP_NODELIST": "127.0.0.1", "SLURM_NTASKS": 2}
    tasks = [start("two.csv", **job, SLURM_PROCID=task, SLURM_LOCALID=task) for task in range(2)]
    (code, out, err), other = map(finished, tasks)
    assert (code, err, other) == (1, "", (1, "4 parts\n", ""))
    assert out.endswith("in each of 2 processes.\nWrote two.csv\n5 parts\n")
    assert same(folder, "two.csv")


@pytest.mark.parametrize("lost", [1, pytest.param(0, marks=pytest.mark.thorough)])
def test_losing_a_process_ends_in_an_error_and_a_run_that_resumes(folder, start, lost):
    name = f"lost-{lost}.csv"
    flags = ["--coordinator", f"127.0.0.1:{free_port([0])}", "--processes", 2, "--timeout", 3]
    processes = [start(name, *flags, "--process-id", index, KILLED_AT=3 * (index == lost)) for index in range(2)]
    code, _, err = finished(processes[1 - lost])
    assert code not in (0, 1)
    assert not (folder / name).exists()
    if lost:
        assert code == 3
        assert "process 1 has not been heard from" in err
    run = jaxflow("solve", DESIGN, "--cases", folder / "cases.csv", "--out", folder / name, "--resume")
    assert f"resuming after {4 + lost},000 of 9,000" in run.err
    assert same(folder, name)


@pytest.mark.thorough
def test_processes_with_different_input_all_stop_and_say_so(folder, start):
    flags = ["--coordinator", f"127.0.0.1:{free_port([0])}", "--processes", 2]
    processes = [start("mixed.csv", *flags, "--process-id", index, "--seed", index) for index in range(2)]
    (first, _, told), (second, _, cause) = map(finished, processes)
    assert (first, second, (folder / "mixed.csv").exists()) == (3, 2, False)
    assert "process 1 stopped: --seed is not the same" in told
    assert "--seed is not the same as for process 0" in cause


def test_slurm_is_followed_only_with_several_tasks_and_no_flags(monkeypatch):
    step = {"SLURM_JOB_ID": "7", "SLURM_STEP_NODELIST": "node[1-4]", "SLURM_PROCID": "0", "SLURM_LOCALID": "0"}
    for name, value in (step | {"SLURM_NTASKS": "4"}).items():
        monkeypatch.setenv(name, value)
    assert find_cluster(None, None, None, 20) == Cluster(None, 4, 0, 20)
    assert find_cluster(None, 1, None, 20) is None
    monkeypatch.setenv("SLURM_NTASKS", "1")
    assert find_cluster(None, None, None, 20) is None


@pytest.mark.parametrize(
    ("flags", "message"),
    [((None, 2, 0), "together"), (("127.0.0.1", 2, 0), "and a port"), (("127.0.0.1:8476", 2, 2), "at most 1")],
)
def test_flags_that_make_no_cluster_are_refused(flags, message):
    with pytest.raises(InputError, match=message):
        find_cluster(*flags, 20)
