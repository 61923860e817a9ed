"""The values to beat, as published with the cases. Lower is better."""

PROVEN = {"opm1": 227.12, "opm2": 255.872, "opm5": 226.04, "opm6": 236.004, "padc01": 212.0, "paec01": 212.0}
BEST_KNOWN = dict(
    sorted(
        {
            **PROVEN,
            "opm3": 164_027.15,
            "opm4": 164_056.68,
            "opm7": 164_017.19,
            "opm8": 164_018.52,
            "padc03": 522.0,
            "paec03": 522.0,
            "mixed_fleet": 635.247,
        }.items()
    )
)
CONSTANT = dict.fromkeys(("opm3", "opm4", "opm7", "opm8"), 164_000.0)
"""These have a waste target and no waste face. What that adds to every plan is left out of a gap."""
SCORES = {"padc01_score": 6343.0, "paec01_score": 9352.0, "padc03_score": 1568.0, "paec03_score": 2461.0}
"""Costa (2005): the best of ten runs of 900 s."""
LARGE = {"large_mine": 922.008}
