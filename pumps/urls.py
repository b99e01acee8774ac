from django.urls import path

from pumps import views

app_name = "pumps"
urlpatterns = [
    path("<slug:token>/", views.result, name="result"),
    path("<slug:token>/report.pdf", views.report, name="report"),
]
