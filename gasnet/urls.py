from django.urls import path

from gasnet import views

app_name = "gasnet"
urlpatterns = [
    path("<slug:token>/", views.result, name="result"),
    path("<slug:token>/report.pdf", views.report, name="report"),
    path("<slug:token>/drawing/", views.drawing, name="drawing"),
]
