"""Judges levels, and compares them with the raw files. No finding of this package is in the report."""
