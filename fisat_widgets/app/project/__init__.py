"""The project file: a stock's data and plan as versioned JSON."""
