"""The SDRF, which leads from each sample to its data files: one row for each assay."""
