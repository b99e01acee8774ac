from django.urls import path

from hydro_site.register.progress import views

app_name = "progress"
urlpatterns = [
    path("desk/wells/map/", views.map_page, name="map"),
    path("desk/wells/map/view.json", views.map_view, name="view"),
    path("desk/wells/progress/", views.towns_page, name="towns"),
]
