from django.urls import path

from sewer import views

app_name = "sewer"
urlpatterns = [path("<slug:token>/reach/", views.reach, name="reach")]
