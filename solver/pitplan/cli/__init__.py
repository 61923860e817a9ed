"""The `pitplan` command."""

from __future__ import annotations

import os
import traceback
from collections.abc import Sequence

from pitplan.cli.arguments import parse
from pitplan.cli.console import NO_PLAN, Console


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    with Console() as console:
        try:
            arguments = parse(argv)
            from pitplan.cli.commands import run  # Help and mistakes need not wait for it.

            return run(arguments, console)
        except SystemExit as done:
            return int(done.code or 0)
        except KeyboardInterrupt:
            console.tell("Stopped.")
        except Exception as error:
            console.tell(traceback.format_exc() if os.environ.get("PITPLAN_DEBUG") else _failure(error))
        return NO_PLAN


def _failure(error: Exception) -> str:
    return (
        f"pitplan failed: {type(error).__name__}: {error}\n"
        "To report this, set the environment variable PITPLAN_DEBUG to 1 and run the command again."
    )
