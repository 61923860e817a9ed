"""The compiled search: one state, one incremental evaluation, one set of moves, and a driver for each method."""
