from django.urls import include, path

from submissions.libraries.views import entries, file_search, importing, private, public

app_name = "libraries"

of_a_submission = [
    path("", private.review, name="review"),
    path("confirm/", private.confirm, name="confirm"),
    path("import/", importing.import_page, name="import"),
    path("scans/", entries.pick, name="pick"),
    path("scans/plot/", entries.scan_plot, name="scan-plot"),
    path("add/", entries.add, name="add"),
    path("<slug:key>/", private.spectrum, name="private-spectrum"),
    path("<slug:key>/download.<slug:name>", private.download, name="private-download"),
    path("<slug:key>/edit/", entries.edit, name="edit"),
    path("<slug:key>/remove/", entries.remove, name="remove"),
    # The addresses of 0.1.0.
    path("<slug:key>/mend/", entries.edit, name="mend"),
    path("<slug:key>/drop/", entries.remove, name="drop"),
]

urlpatterns = [
    path("spectra", public.search, name="search"),
    path("spectrum-searches/", file_search.start, name="search-file"),
    path("spectrum-searches/<uuid:search_id>/", file_search.results, name="file-search"),
    path("spectrum-searches/<uuid:search_id>/hits.tsv", file_search.table, name="file-search-table"),
    path("spectra/<str:reference>", public.spectrum, name="spectrum"),
    path("spectra/<str:reference>/download.<slug:name>", public.download, name="download"),
    path("library-template.xlsx", public.template, name="template"),
    path("submissions/<uuid:submission_id>/spectra/", include(of_a_submission)),
]
