from django.urls import URLPattern

app_name = "ms_targeted"

urlpatterns: list[URLPattern] = []
