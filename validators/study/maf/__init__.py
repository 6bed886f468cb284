"""The metabolite assignment file (MAF): one row for each metabolite, unknown or feature."""
