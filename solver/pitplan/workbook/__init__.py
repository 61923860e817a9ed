"""Cells to `Mine`, results to cells, and the back end for files. Nothing here knows of a solver."""
