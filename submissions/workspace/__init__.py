"""The pages on which researchers prepare, submit and manage their submissions."""
