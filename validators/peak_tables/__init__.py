"""GC-MS peak tables: one table and one raw file for each technical replicate."""
