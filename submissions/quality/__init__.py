"""The Quality page: how sound the levels are, and whether they come from the raw files beside them."""
