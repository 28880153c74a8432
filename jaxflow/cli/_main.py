"""The start and the end of the process."""

import gc
import io
import os
import sys

from jaxflow._errors import InputError
from jaxflow.numerics._cache import cache_every_program

_UNUSABLE, _STOPPED = 2, 3


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, by default with the program's own arguments. It always ends in `SystemExit`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack a character of a user's tag
    if arguments is None:  # the process is ours to set up
        cache_every_program()
        gc.freeze()  # or JAX's objects would be searched again and again: in the imports below, and at exit
        gc.set_threshold(100_000, 20, 20)
    from jaxflow.cli._commands import app
    from jaxflow.cli._delivery import tell
    from jaxflow.io._hosts import Stopped

    try:
        app(arguments, prog_name="jaxflow")
    except InputError as error:
        tell(str(error))
        sys.exit(_UNUSABLE)
    except Stopped as error:
        tell(str(error))
        if error.lost:  # at exit JAX would wait for the lost process, and then abort
            sys.stderr.flush()
            os._exit(_STOPPED)
        sys.exit(_STOPPED)
