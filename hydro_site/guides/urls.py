from django.urls import path

from hydro_site.guides import views

app_name = "guides"
urlpatterns = [path("", views.index, name="index"), path("<slug:name>/", views.page, name="page")]
