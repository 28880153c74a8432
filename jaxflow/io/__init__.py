"""Design files and tables on disk."""

from jaxflow.io._catalogue import read_catalogue
from jaxflow.io._design import Design, read_design
from jaxflow.io._fluid import read_fluid
from jaxflow.io._networks import write_inp
from jaxflow.io._pump_curve import read_pump_curve

__all__ = ["Design", "read_catalogue", "read_design", "read_fluid", "read_pump_curve", "write_inp"]
