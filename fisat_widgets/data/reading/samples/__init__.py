"""From tables in known layouts to dated samples."""
