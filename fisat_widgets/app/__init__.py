"""The workbench, its files and the command line."""
