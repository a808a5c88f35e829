"""The rapid methods of Hoenig et al. (1987)."""

PUBLIC: dict[str, tuple[str, ...]] = {
    "analogy": ("assess_by_analogy",),
    "correction": ("correct_misclassification",),
    "double_count": ("double_count",),
    "group_testing": ("group_testing", "group_testing_design"),
    "keys": ("age_length_key", "inverse_age_length_key"),
    "ratio": ("ratio_estimate",),
}
