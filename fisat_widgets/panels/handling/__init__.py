"""Panels for preparing samples, and length against weight."""

MENU = {
    "Data": {
        "Prepare": "PreparePanel",
        "Statistics": "SampleStatisticsPanel",
        "Length–weight": "LengthWeightPanel",
    },
}
