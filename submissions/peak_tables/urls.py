from django.urls import URLPattern

app_name = "peak_tables"

urlpatterns: list[URLPattern] = []
