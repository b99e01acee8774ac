from django.urls import path

from sewer.detention import views

app_name = "detention"
urlpatterns = [
    path("<slug:token>/", views.result, name="result"),
    path("<slug:token>/report.pdf", views.report, name="report"),
    path("<slug:token>/unlink/", views.unlink, name="unlink"),
]
