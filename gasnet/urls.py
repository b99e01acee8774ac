from django.urls import path

from gasnet import views

app_name = "gasnet"
urlpatterns = [path("<slug:token>/drawing/", views.drawing, name="drawing")]
