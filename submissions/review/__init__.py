"""Curation: the queue, comments, comparisons and decisions."""
