"""`python -m pitplan` is the command."""

from pitplan.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
