"""Background jobs: the database holds the queue, and Celery delivers it."""
