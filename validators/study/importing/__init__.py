"""Makes the sheets of a study from what a lab's software or another archive wrote."""
