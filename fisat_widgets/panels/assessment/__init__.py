"""Panels for the whole chain from lengths to exploitation, and its uncertainty."""

MENU = {
    "Report": {
        "Diagnostics": "DiagnosticsPanel",
        "Uncertainty": "UncertaintyPanel",
    },
}
