"""The kinds that a design file can name."""

import importlib
import re
from collections.abc import Iterator, Mapping
from importlib import resources

from jaxflow import equipment
from jaxflow._errors import look_up
from jaxflow.design import Model


def kind_of(class_name: str) -> str:
    """ShellAndTube is "shell-and-tube"."""
    return re.sub(r"\B(?=[A-Z])", "-", class_name).lower()


class _Kinds(Mapping[str, type[Model]]):
    """Each is imported when it is looked up."""

    def __init__(self) -> None:
        self._classes = {kind_of(name): name for name in equipment.__all__}

    def __getitem__(self, kind: str) -> type[Model]:
        name = self._classes[kind]
        return getattr(importlib.import_module(f"{__package__}._{kind.replace('-', '_')}"), name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._classes)

    def __len__(self) -> int:
        return len(self._classes)


KINDS = _Kinds()


def kind_name(name: object) -> str:
    return look_up("kind", name, {kind: kind for kind in KINDS})


def template(name: str) -> str:
    """A commented design file that optimises as it is."""
    return (resources.files(__package__) / "templates" / f"{kind_name(name)}.toml").read_text(encoding="utf-8")
