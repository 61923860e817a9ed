"""What is wrong, or probably unmeant, in the inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

Index = tuple[int, ...]

Locate = Callable[[str, Index], str | None]
"""Gives the cell of an input, such as "Quality!D6", from its key and index; None if it has no cell."""


def nowhere(key: str, index: Index) -> None:
    """The `Locate` of a mine that was built in code."""


@dataclass(frozen=True)
class Problem:
    """One fault: the input, what is wrong, and what to do about it."""

    key: str
    index: Index
    message: str
    remedy: str
    cell: str | None = None

    def __str__(self) -> str:
        place = self.cell or self.key + "".join(f"[{i}]" for i in self.index)
        return f"{place}: {self.message} {self.remedy}" if place else f"{self.message} {self.remedy}"


class InputError(ValueError):
    """The inputs cannot be planned. `problems` holds every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
