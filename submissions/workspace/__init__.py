"""The pages on which a researcher prepares a submission."""
