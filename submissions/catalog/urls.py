from django.contrib.sitemaps.views import sitemap
from django.urls import include, path

from submissions.catalog import admin, oai, sitemaps
from submissions.catalog.records import views as records
from submissions.catalog.search import views as search

app_name = "catalog"

of_record = [
    path("", records.record_spelt_otherwise),
    path("files", records.files, name="files"),
    path("files/<path:path>", records.file, name="file"),
    path("checksums.md5", records.checksums, name="checksums"),
    path("download.zip", records.everything, name="zip"),
    path("citation.bib", records.bibtex, name="bibtex"),
    path("citation.ris", records.ris, name="ris"),
    path("exports/<slug:name>", records.export, name="export"),
]

urlpatterns = [
    path("", search.front, name="front"),
    path("search", search.search, name="search"),
    path("compounds/<path:term>", search.compound, name="compound"),
    path("records/<str:accession>", records.record, name="record"),
    path("records/<str:accession>/", include(of_record)),
    path("sitemap.xml", sitemap, {"sitemaps": {"records": sitemaps.Records}}, name="sitemap"),
    path("oai", oai.provider, name="oai"),
    path("admin/records/", admin.page, name="admin"),
    path("admin/records/usage.tsv", admin.usage, name="usage"),
    path("robots.txt", sitemaps.robots),
]
