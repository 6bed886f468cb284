"""What peak tables and MS_targeted matrices share: numbers, level matrices, conversion to a study."""
