"""The `jaxflow` command."""

from jaxflow.cli._main import main

__all__ = ["main"]
