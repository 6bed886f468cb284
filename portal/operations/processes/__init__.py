"""The processes of a site: web server, workers, scheduler, and the supervisor that runs them."""
