"""Whether a stock is fished too hard, and what to do about it."""

MENU = {
    "Status": {
        "Verdict": "StatusPanel",
        "Evidence": "EvidencePanel",
        "Measure next": "MeasureNextPanel",
        "Options": "OptionsPanel",
        "Trend": "TrendPanel",
        "Length-based SPR": "LengthSPRPanel",
    },
}
