"""Imports of our own modules that wait for their first use.

A first call on a list should load the engine, and not what prints, plots or saves its result. So a
module that mostly runs without another one names it here, and to the type checker:

    if TYPE_CHECKING:
        from jordan_fast._results.output import plot
    else:
        defer(globals(), "jordan_fast._results.output", "plot")
"""

from __future__ import annotations

from jordan_fast._runtime.imports import imported


class _StandIn:
    """This imports its module when asked for an attribute, and gives its own place to it."""

    def __init__(self, namespace: dict[str, object], package: str, name: str) -> None:
        self._namespace, self._package, self._name = namespace, package, name

    def __getattr__(self, attribute: str) -> object:
        if attribute.startswith("__"):  # a tool that looks the namespace over is no use of it
            raise AttributeError(attribute)
        imported(self._package)  # first, so that all threads take the import locks in one order
        module = self._namespace[self._name] = imported(f"{self._package}.{self._name}")
        return getattr(module, attribute)


def defer(namespace: dict[str, object], package: str, *names: str) -> None:
    """Do `from package import names` in a module's namespace, each when it is first used."""
    for name in names:
        namespace[name] = _StandIn(namespace, package, name)
