"""Panels for yield per recruit and prediction."""

MENU = {
    "Yield": {
        "Relative yield": "YieldPanel",
        "Knife edge": "KnifeEdgePanel",
        "In grams": "YieldPerRecruitPanel",
        "Spawning": "SpawningPanel",
        "Thompson–Bell": "ThompsonBellPanel",
        "By age": "AgeThompsonBellPanel",
        "Fleets": "FleetsPanel",
        "Multispecies": "MultispeciesPanel",
    },
}
