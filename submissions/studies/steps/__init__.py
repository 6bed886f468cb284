"""The guided steps, which write a study's IDF and SDRF for someone who has no sheets."""
