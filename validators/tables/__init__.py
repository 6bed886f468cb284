"""One tolerant reader, and the writers, for TSV, CSV and workbooks."""
