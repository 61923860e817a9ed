"""Plan the next hour or shift of an open-pit mine. Only the names in `__all__` are public."""

from pitplan.mine import Mine
from pitplan.problems import InputError
from pitplan.result import Progress, Result

__all__ = ["InputError", "Mine", "Progress", "Result"]
