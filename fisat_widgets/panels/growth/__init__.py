"""Panels for growth from lengths, ages and increments."""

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
