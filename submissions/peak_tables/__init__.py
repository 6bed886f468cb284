"""Preview and export of GC-MS peak tables."""
