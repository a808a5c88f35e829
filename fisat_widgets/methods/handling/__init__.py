"""Preparing samples, and length against weight."""

PUBLIC: dict[str, tuple[str, ...]] = {
    "comparison": ("compare_samples",),
    "converting": ("convert_lengths", "convert_unit", "weights_to_lengths"),
    "editing": ("change_date", "drop_classes", "drop_samples", "edit_count"),
    "grouped_weights": ("length_weight_from_classes", "length_weight_from_samples"),
    "length_weight": ("length_weight",),
    "numbers_from_weights": ("weights_to_numbers",),
    "pooling": ("pool_samples",),
    "regroup": ("regroup", "smooth"),
    "scaling": ("correct_for_selection", "raise_to_catch", "to_percent"),
    "statistics": ("sample_statistics",),
}
