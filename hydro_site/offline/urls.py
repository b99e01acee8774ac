from django.urls import path

from hydro_site.offline import views

app_name = "offline"
urlpatterns = [
    path("manifest.webmanifest", views.manifest, name="manifest"),
    path("service-worker.js", views.worker, name="worker"),
    path("waiting/", views.waiting, name="waiting"),
    path("lists/", views.lists, name="lists"),
    path("offline-lists/", views.blank_lists, name="blank_lists"),
    path("offline/", views.blank_list, name="blank_list"),
    path("offline/<slug:kind>/", views.blank_form, name="blank_form"),
    path("outbox/<slug:kind>/", views.outbox, name="outbox"),
]
