from django.urls import include, path

from submissions.review.views import dashboard, submission, threads

app_name = "review"

of_a_submission = [
    path("review/", submission.submission, name="submission"),
    path("review/assign/", submission.assign, name="assign"),
    path("review/chromatograms/", submission.chromatograms, name="chromatograms"),
    path("changes/", submission.changes, name="changes"),
    path("comments/", threads.threads, name="comments"),
    path("comments/<int:thread_id>/", threads.answer, name="answer"),
    path("comments/<int:thread_id>/remove/<int:comment_id>/", threads.remove, name="remove-comment"),
]

urlpatterns = [
    path("review/", dashboard.queue, name="queue"),
    path("submissions/<uuid:submission_id>/", include(of_a_submission)),
]
