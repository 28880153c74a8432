"""The device and the precision of a run."""

import enum
from collections.abc import Iterator
from contextlib import contextmanager

import jax

from jaxflow._errors import InputError
from jaxflow.numerics._devices import local_devices, precision


class Device(enum.StrEnum):
    CPU = "cpu"
    GPU = "gpu"


class Precision(enum.StrEnum):
    SINGLE = "32"
    DOUBLE = "64"


@contextmanager
def using(device: Device | None, bits: Precision | None) -> Iterator[None]:
    """Left to itself, JAX takes a GPU if it finds one."""
    settings: dict[str, object] = {} if bits is None else {"jax_enable_x64": bits == Precision.DOUBLE}
    settings |= {} if device is None else {"jax_default_device": str(device)}
    settings |= {"jax_platforms": "cpu"} if device == Device.CPU else {}  # or JAX would still claim a GPU's memory
    earlier = {name: jax.config.values[name] for name in settings}
    try:
        for name, value in settings.items():
            jax.config.update(name, value)
        if device == Device.GPU:
            _check_gpu()
        yield
    finally:
        for name, value in earlier.items():
            jax.config.update(name, value)


def _check_gpu() -> None:
    try:
        local_devices()
    except (RuntimeError, AssertionError):
        raise InputError(
            "--device gpu: JAX finds no GPU. For an NVIDIA card, check that nvidia-smi lists it, and install jaxflow "
            "with its cuda extra: pip install '.[cuda]'. Or use --device cpu"
        ) from None


def describe_hardware(processes: int = 1) -> str:
    devices = local_devices()
    name = (
        "the CPU" if devices[0].platform == "cpu" else f"the {devices[0].platform.upper()} ({devices[0].device_kind})"
    )
    spread = f", with {len(devices)} devices" * (len(devices) > 1) + f", in each of {processes} processes" * (
        processes > 1
    )
    return f"Computed in float{precision()} on {name}{spread}."
