"""Preview and export of MS_targeted matrices."""
