"""Panels for total and natural mortality."""

MENU = {
    "Mortality": {
        "Catch curve": "CatchCurvePanel",
        "Natural M": "NaturalMortalityPanel",
        "Cumulated": "JonesVanZalingePanel",
        "Mean size": "MeanSizePanel",
        "By age": "AgeCatchCurvePanel",
        "Oldest fish": "OldestAgePanel",
        "Compare Z": "CompareZPanel",
        "By year": "ZByYearPanel",
        "Effort": "ZEffortPanel",
    },
}
