"""The data types, their readers, and the example data sets."""

PUBLIC: dict[str, tuple[str, ...]] = {
    "classic": ("classic_data", "classic_data_sets", "download_classic_data"),
    "fishlife": ("download_species_table",),
    "length_frequency": ("LengthFrequency",),
    "reading.ambiguity": ("AmbiguousInput",),
    "reading.lengths": ("read_length_frequency", "split_length_frequency"),
    "reading.tables": ("read_table", "template"),
}
