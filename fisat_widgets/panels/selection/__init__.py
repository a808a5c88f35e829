"""Panels for gear selection and recruitment."""

MENU = {
    "Selection": {
        "Capture": "CapturePanel",
        "Cod end": "CodendPanel",
        "Gill nets": "GillnetPanel",
        "Munro's M": "SelectionMPanel",
        "Recruitment": "RecruitmentPanel",
    },
}
