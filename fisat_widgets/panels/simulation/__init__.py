"""Panels for simulated stocks with a known truth."""

MENU = {
    "Tools": {
        "Simulator": "SimulatorPanel",
        "Monte Carlo": "MonteCarloPanel",
    },
}
