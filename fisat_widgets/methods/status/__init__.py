"""Whether a stock is fished too hard, and what to do about it."""

PUBLIC: dict[str, tuple[str, ...]] = {
    "length_spr": ("length_spr",),
    "measure": ("what_to_measure",),
    "options": ("status_options",),
    "status": ("stock_status",),
}
