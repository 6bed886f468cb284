"""The IDF, which describes a study: one field in each row, its values to the right."""
