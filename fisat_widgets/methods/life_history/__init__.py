"""What is known of a species and a stock besides its samples."""
