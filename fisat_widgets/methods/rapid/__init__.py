"""The rapid methods of Hoenig et al. (1987)."""
