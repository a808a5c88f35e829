"""Keeping the work: autosave in the browser, Save and Open, and the way back after a break."""
