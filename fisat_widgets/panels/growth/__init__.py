"""Panels for growth from lengths, ages and increments."""

PUBLIC: dict[str, tuple[str, ...]] = {
    "ages": ("LengthAtAgePanel",),
    "comparison": ("CompareGrowthPanel",),
    "elefan": ("ElefanPanel",),
    "extremes": ("MaximumLengthPanel",),
    "increments": ("IncrementsPanel",),
    "likelihood": ("LikelihoodPanel",),
    "modes": ("ModalProgressionPanel",),
    "performance": ("AuximetricPanel",),
    "powell_wetherall": ("PowellWetherallPanel",),
    "shepherd": ("ShepherdPanel",),
    "slicing": ("AgeSlicesPanel",),
}

MENU = {
    "Growth": {
        "ELEFAN": "ElefanPanel",
        "Life history": "LifeHistoryPanel",
        "Maturity": "MaturityPanel",
        "Combined": "CombinedGrowthPanel",
        "Likelihood": "LikelihoodPanel",
        "Shepherd": "ShepherdPanel",
        "Powell–Wetherall": "PowellWetherallPanel",
        "Lmax": "MaximumLengthPanel",
        "Modes": "ModalProgressionPanel",
        "Increments": "IncrementsPanel",
        "Ages": "LengthAtAgePanel",
        "Auximetric": "AuximetricPanel",
        "Compare": "CompareGrowthPanel",
    },
    "Tools": {"Age slices": "AgeSlicesPanel"},
}
