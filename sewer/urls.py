from django.urls import path

from sewer import views

app_name = "sewer"
urlpatterns = [
    path("<slug:token>/", views.result, name="result"),
    path("<slug:token>/report.pdf", views.report, name="report"),
    path("<slug:token>/reach/", views.reach, name="reach"),
]
