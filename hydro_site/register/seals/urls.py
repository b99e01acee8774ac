from django.urls import path

from hydro_site.register.seals import views

app_name = "seals"
urlpatterns = [
    path("desk/seal/", views.key, name="key"),
    path("desk/seal/self-issue/", views.self_issue, name="self_issue"),
]
