from django.urls import path

from portal.operations import health, jobs, metrics

app_name = "operations"

urlpatterns = [
    path("healthz", health.healthz, name="health"),
    path("metrics", metrics.metrics, name="metrics"),
    path("admin/jobs/", jobs.list_jobs, name="jobs"),
    path("admin/jobs/<int:job_id>/retry/", jobs.retry_job, name="retry-job"),
    path("admin/jobs/<int:job_id>/dismiss/", jobs.dismiss_job, name="dismiss-job"),
]
