"""Whether a stock is fished too hard, and what to do about it."""

PUBLIC: dict[str, tuple[str, ...]] = {
    "status": ("stock_status",),
}
