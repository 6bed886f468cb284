"""Reading, changing and writing out the stored sheets of a study."""
