from django.urls import path

from hydro_site.register.rounds.views import installer, office

app_name = "rounds"
urlpatterns = [
    path("desk/lists/", office.overview, name="list"),
    path("desk/lists/new/", office.hand, name="hand"),
    path("desk/lists/<int:number>/", office.detail, name="round"),
    path("lists/wells.json", installer.lists, name="device"),
    path("day/", installer.together, name="day"),
]
