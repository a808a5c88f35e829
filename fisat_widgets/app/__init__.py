"""The workbench, its files and the command line."""

MENU = {"Report": {"Report": "ReportPanel"}}
