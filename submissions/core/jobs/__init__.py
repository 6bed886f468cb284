"""The database says what work is owed; Celery delivers it."""
