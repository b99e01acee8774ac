from django.urls import path

from hydro_site.jobs import views

app_name = "jobs"
urlpatterns = [
    path("<slug:token>/", views.page, name="page"),
    path("<slug:token>/cancel/", views.cancel, name="cancel"),
    path("<slug:token>/file/", views.file, name="file"),
]
