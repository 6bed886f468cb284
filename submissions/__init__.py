"""The Django apps that take a submission from upload to publication."""
