"""Panels for the rapid methods of Hoenig et al. (1987)."""

MENU = {
    "Tools": {
        "Age–length key": "AgeLengthKeyPanel",
        "Misclassification": "MisclassificationPanel",
        "Group testing": "GroupTestingPanel",
        "Ratio estimate": "RatioPanel",
        "Double count": "DoubleCountPanel",
        "Analogy": "AnalogyPanel",
    },
}
