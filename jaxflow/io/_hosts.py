"""Several processes on one table, joined by `jax.distributed`.

Cases need nothing from each other, so no array crosses hosts. The processes only pass messages through the store of
JAX's coordinator, and so need no shared folder for their results.
"""

import itertools
import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import jax

from jaxflow._errors import InputError

_SLURM = ("SLURM_JOB_ID", "SLURM_STEP_NODELIST", "SLURM_NTASKS", "SLURM_PROCID", "SLURM_LOCALID")
_ADDRESS = re.compile(r"(?P<host>[\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>\d{1,5})")
_LOOPBACK = re.compile(r"localhost|127(\.\d+){3}|\[::1\]")
_WAIT_MILLISECONDS = 250
_JOINING_TIMEOUTS = 6  # hosts may start far apart


class Stopped(Exception):
    """Another process gave up or, if it is `lost`, fell silent."""

    def __init__(self, message: str, *, lost: bool = False) -> None:
        super().__init__(message)
        self.lost = lost


@dataclass(frozen=True)
class Cluster:
    """Where the processes meet, how many they are, and which this is. With no `coordinator`, JAX reads Slurm's."""

    coordinator: str | None
    count: int
    index: int
    timeout: float


def find_cluster(coordinator: str | None, count: int | None, index: int | None, timeout: float) -> Cluster | None:
    """That of the flags, or else of a Slurm job step with several tasks."""
    if count == 1:
        return None
    if (coordinator, count, index) == (None, None, None):
        job, nodes, tasks, task, _ = (os.environ.get(name, "") for name in _SLURM)
        if not (all(name in os.environ for name in _SLURM) and f"{job}{tasks}{task}".isdigit() and int(tasks or 1) > 1):
            return None
        local = f"{nodes}:{61_440 + int(job) % 4096}" if _LOOPBACK.fullmatch(nodes) else None
        return Cluster(local, int(tasks), int(task), timeout)
    if coordinator is None or count is None or index is None:
        raise InputError("give --coordinator, --processes and --process-id together")
    if not (match := _ADDRESS.fullmatch(coordinator)) or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"--coordinator {coordinator!r}: write the host of process 0 and a port, as in node1:8476")
    if index >= count:
        raise InputError(f"--process-id counts from 0, so with {count} processes it is at most {count - 1}")
    return Cluster(coordinator, count, index, timeout)


class Hosts:
    """Messages between the processes. Process 0 leads. Waiting for one ends in `Stopped` if it will never come."""

    def __init__(self, cluster: Cluster, store: Any) -> None:
        self.count, self.index, self._timeout, self._store = cluster.count, cluster.index, cluster.timeout, store
        self._pulses: dict[int, tuple[bytes | None, float]] = {}

    def send(self, name: str, message: bytes) -> None:
        self._store.key_value_set_bytes(f"jaxflow/{name}", message, allow_overwrite=True)

    def _peek(self, name: str, milliseconds: int = 0) -> bytes | None:
        with suppress(jax.errors.JaxRuntimeError):
            if milliseconds:
                return self._store.blocking_key_value_get_bytes(f"jaxflow/{name}", milliseconds)
            return self._store.key_value_try_get_bytes(f"jaxflow/{name}")
        return None

    def check(self, process: int) -> None:
        """Raise `Stopped` if the run has been given up, or that process has fallen silent."""
        if (reason := self._peek("stopped")) is not None:
            raise Stopped(reason.decode())
        pulse, now = self._peek(f"pulse/{process}"), time.monotonic()
        if process not in self._pulses or (pulse is not None and pulse != self._pulses[process][0]):
            self._pulses[process] = pulse, now
        elif now - self._pulses[process][1] > self._timeout:
            raise Stopped(f"process {process} has not been heard from for {self._timeout:g} s", lost=True)

    def receive(self, name: str, sender: int, *, once: bool = False) -> bytes:
        """Wait for a message. One that is read only `once` is then removed."""
        while (message := self._peek(name, _WAIT_MILLISECONDS)) is None:
            self.check(sender)
        if once:
            self._store.key_value_delete(f"jaxflow/{name}")
        return message

    def _beat(self, ended: threading.Event) -> None:
        for count in itertools.count():
            with suppress(jax.errors.JaxRuntimeError):
                self.send(f"pulse/{self.index}", str(count).encode())
            if ended.wait(self._timeout / 10):
                return


def _initialize(cluster: Cluster) -> Any:
    from jax._src.distributed import global_state  # the store has no public name

    jax.config.update("jax_cpu_collectives_implementation", None)  # it would listen on the host's own address
    jax.config.update("jax_enable_preemption_service", False)  # it would swallow the signal that ends a job
    local = cluster.coordinator and _LOOPBACK.fullmatch(cluster.coordinator.rpartition(":")[0])
    # JAX aborts a process whose peer is lost, so its patience must outlast ours.
    seconds = int(cluster.timeout) + 1
    try:
        jax.distributed.initialize(
            cluster.coordinator,
            cluster.count,
            cluster.index,
            initialization_timeout=max(_JOINING_TIMEOUTS * seconds, 60),
            heartbeat_timeout_seconds=3 * seconds + 20,
            shutdown_timeout_seconds=_JOINING_TIMEOUTS * seconds + 60,
            coordinator_bind_address=cluster.coordinator if local else None,
        )
    except (RuntimeError, ValueError) as error:
        raise InputError(f"the processes could not be joined: {str(error).splitlines()[0]}") from None
    return global_state.client


@contextmanager
def joined(cluster: Cluster | None) -> Iterator[Hosts | None]:
    """Join the others before JAX is first used, and on leaving early tell them why."""
    if cluster is None:
        yield None
        return
    hosts, ended, lost = Hosts(cluster, _initialize(cluster)), threading.Event(), False
    pulse = threading.Thread(target=hosts._beat, args=(ended,), daemon=True)
    pulse.start()
    try:
        yield hosts
    except Stopped as error:
        lost = error.lost
        with suppress(jax.errors.JaxRuntimeError):
            hosts.send("stopped", str(error).encode())
        raise
    except BaseException as error:
        hosts.send("stopped", f"process {hosts.index} stopped: {str(error) or type(error).__name__}".encode())
        raise
    finally:
        ended.set()
        pulse.join()
        if not lost:
            jax.distributed.shutdown()
