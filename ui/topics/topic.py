"""What a topic declares. Its modules are loaded only when needed, which keeps the start quick."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core.errors import Schema
    from ui.results.analysis import Analysis


@dataclass(frozen=True)
class Verb:
    """Its `module`, within the topic, has add_arguments(parser) and run(arguments) -> Output."""

    name: str
    summary: str
    module: str = "verb"


@dataclass(frozen=True)
class Topic:
    """One page. `name` is that of its folder here, of its script in pages/ and of its address."""

    name: str
    title: str
    heading: str
    icon: str
    verbs: Sequence[Verb] = ()

    def module(self, name: str) -> ModuleType:
        return import_module(f"{__package__}.{self.name}.{name}")

    @property
    def sections(self) -> Mapping[str, type[Schema]]:
        """The sections of a project's settings that belong to this topic."""
        return self.module("settings").SECTIONS

    @property
    def outlasting(self) -> Mapping[str, set[str]]:
        """By section, the settings that are kept when other data are opened."""
        return getattr(self.module("settings"), "OUTLASTING", {})

    @property
    def upgrades(self) -> Mapping[str, Callable[[dict[str, Any]], dict[str, Any]]]:
        """By section, what fills in a setting for projects that were saved before it existed."""
        return getattr(self.module("settings"), "UPGRADES", {})

    @property
    def analyses(self) -> Sequence[Analysis[Any]]:
        """Its chapters of the report."""
        has_findings = find_spec(f"{__package__}.{self.name}.findings")
        return self.module("findings").ANALYSES if has_findings else ()
