"""Panels for surplus production models."""

MENU = {
    "Yield": {
        "Production": "ProductionPanel",
    },
}
