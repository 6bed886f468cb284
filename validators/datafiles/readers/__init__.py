"""One reader for each format whose content is understood."""
