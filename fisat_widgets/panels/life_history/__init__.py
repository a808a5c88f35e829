"""What is known of a species and a stock besides its samples."""

PUBLIC: dict[str, tuple[str, ...]] = {
    "combined": ("CombinedGrowthPanel",),
    "history": ("LifeHistoryPanel",),
    "maturity": ("MaturityPanel",),
}
