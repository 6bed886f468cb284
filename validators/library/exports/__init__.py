"""A library in the formats that other tools read."""
