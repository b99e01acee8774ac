from django.urls import path

from hydro_site.register.importing import views

app_name = "importing"
urlpatterns = [
    path("desk/wells/import/", views.start, name="start"),
    path("desk/wells/export.<slug:suffix>", views.export, name="export"),
]
