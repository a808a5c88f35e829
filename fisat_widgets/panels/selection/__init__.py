"""Panels for gear selection and recruitment."""

MENU = {
    "Selection": {
        "Capture": "CapturePanel",
        "Known curve": "KnownSelectionPanel",
        "Cod end": "CodendPanel",
        "Gill nets": "GillnetPanel",
        "Munro's M": "SelectionMPanel",
        "Recruitment": "RecruitmentPanel",
    },
}
