"""Bad input that belongs to no cell: a file's name, an address, a missing step."""

from pitplan.problems import InputError, Problem


def refusal(message: str, remedy: str) -> InputError:
    return InputError([Problem("", (), message, remedy)])
