from django.urls import include, path

from submissions.workspace.views import (
    details,
    downloads,
    files,
    home,
    overview,
    ownership,
    publication,
    references,
    report,
    rules,
    sharing,
    starting,
)

app_name = "workspace"

of_a_submission = [
    path("", overview.overview, name="overview"),
    path("status/", overview.status, name="status"),
    path("detect/", starting.detect, name="detect"),
    path("preview/", overview.preview, name="preview"),
    path("tables/", overview.tables, name="tables"),
    path("details/", details.details, name="details"),
    path("files/", files.files, name="files"),
    path("files/about/", files.file, name="file"),
    path("files/rename/", files.rename, name="rename"),
    path("files/remove/", files.remove_file, name="remove-file"),
    path("download/<path:path>", downloads.download, name="download"),
    path("download.zip", downloads.everything, name="zip"),
    path("uploads/", files.uploads, name="uploads"),
    path("uploads/<uuid:key>/remove/", files.remove_upload, name="remove-upload"),
    path("report/", report.report, name="report"),
    path("report/exception/", report.exception, name="exception"),
    path("submit/", publication.submit, name="submit"),
    path("manage/", publication.manage, name="manage"),
    path("manage/hold/", publication.hold, name="hold"),
    path("manage/new-version/", publication.new_version, name="new-version"),
    path("manage/owner/", ownership.hand_over, name="hand-over"),
    path("manage/group/", ownership.set_group, name="set-group"),
    path("manage/start-from/", ownership.start_from, name="start-from"),
    path("references/", references.references, name="references"),
    path("manage/delete/", publication.delete, name="delete"),
    path("actions/<slug:name>/", publication.act, name="act"),
    path("sharing/", sharing.sharing, name="sharing"),
    path("sharing/coauthors/<int:coauthor_id>/remove/", sharing.remove_coauthor, name="remove-coauthor"),
    path("sharing/links/<int:link_id>/revoke/", sharing.revoke_link, name="revoke-link"),
]

urlpatterns = [
    path("rules/", rules.rules, name="rules"),
    path("submissions/", home.home, name="home"),
    path("submissions/new/", home.new, name="new"),
    path("submissions/new/from-files/", starting.start, name="start"),
    path("submissions/<uuid:submission_id>/", include(of_a_submission)),
    path("invitations/<str:secret>/", sharing.invitation, name="invitation"),
    path("shared/<str:secret>/", sharing.reviewer_link, name="reviewer-link"),
]
