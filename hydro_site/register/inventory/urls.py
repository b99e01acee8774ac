from django.urls import path

from hydro_site.register.inventory import views

app_name = "inventory"
urlpatterns = [
    path("desk/wells/", views.listing, name="list"),
    path("desk/wells/new/", views.add, name="add"),
    path("desk/wells/to-match/", views.doubts, name="doubts"),
    path("desk/wells/to-match/<slug:protocol>/", views.match, name="match"),
    path("desk/wells/<int:pk>/", views.well, name="well"),
    path("desk/wells/<int:pk>/edit/", views.edit, name="edit"),
    path("desk/wells/<int:pk>/merge/", views.merge, name="merge"),
    path("desk/wells/<int:pk>/measurements/<int:measurement>/withdraw/", views.withdraw, name="withdraw"),
]
