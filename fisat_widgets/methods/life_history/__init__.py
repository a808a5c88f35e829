"""What is known of a species and a stock besides its samples."""

PUBLIC: dict[str, tuple[str, ...]] = {
    "combined.fit": ("combined_growth",),
    "history": ("LifeHistory",),
    "lookup": ("life_history", "updated_history"),
    "maturity": ("maturity_ogive",),
}
