"""The curators' queue, comments and decisions."""
