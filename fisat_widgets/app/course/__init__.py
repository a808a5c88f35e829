"""The widgets that the course's chapters add to the panels."""
