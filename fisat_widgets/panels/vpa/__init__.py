"""Panels for virtual population analysis."""

MENU = {
    "Population": {
        "Length VPA": "LengthVPAPanel",
        "Age VPA": "AgeVPAPanel",
        "Length/age VPA": "LengthAgeVPAPanel",
    },
}
