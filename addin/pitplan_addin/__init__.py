"""The Excel add-in: its ribbon, its live back end and its installer."""
