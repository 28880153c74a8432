"""One model for each kind of equipment. A model composes correlations and restates none."""

import typing as _typing

if _typing.TYPE_CHECKING:
    from jaxflow.equipment._absorber import Absorber
    from jaxflow.equipment._bioreactor import Bioreactor
    from jaxflow.equipment._channel import Channel
    from jaxflow.equipment._conveying_line import ConveyingLine
    from jaxflow.equipment._double_pipe import DoublePipe
    from jaxflow.equipment._exchanger import Exchanger
    from jaxflow.equipment._fluidized_bed import FluidizedBed
    from jaxflow.equipment._gas_line import GasLine
    from jaxflow.equipment._insulation import Insulation
    from jaxflow.equipment._network import Network
    from jaxflow.equipment._packed_bed import PackedBed
    from jaxflow.equipment._pipe import Pipe
    from jaxflow.equipment._pump_system import PumpSystem
    from jaxflow.equipment._reactor import Reactor
    from jaxflow.equipment._regenerator import Regenerator
    from jaxflow.equipment._settler import Settler
    from jaxflow.equipment._shell_and_tube import ShellAndTube
    from jaxflow.equipment._slurry_line import SlurryLine
    from jaxflow.equipment._vacuum_line import VacuumLine
    from jaxflow.equipment._vent import Vent

__all__ = [
    "Absorber",
    "Bioreactor",
    "Channel",
    "ConveyingLine",
    "DoublePipe",
    "Exchanger",
    "FluidizedBed",
    "GasLine",
    "Insulation",
    "Network",
    "PackedBed",
    "Pipe",
    "PumpSystem",
    "Reactor",
    "Regenerator",
    "Settler",
    "ShellAndTube",
    "SlurryLine",
    "VacuumLine",
    "Vent",
]


def __getattr__(name: str) -> _typing.Any:
    """A kind is imported when it is first asked for, so that a run pays only for the physics that it uses."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from jaxflow.equipment._kinds import KINDS, kind_of

    return KINDS[kind_of(name)]


def __dir__() -> list[str]:
    return __all__
