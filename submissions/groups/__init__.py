"""The pages and routes of groups, and the methods that they keep. Who is in one is `core`'s to know."""
