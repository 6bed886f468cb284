"""The checks of a batch, from the sheet's layout to the chemistry of each row."""
