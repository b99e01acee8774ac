from django.urls import include, path
from django.views.generic import RedirectView

from hydro_site.api import views
from hydro_site.api.v1 import api

_pages = [
    path("docs/", views.docs, name="docs"),
    path("v1/docs", RedirectView.as_view(pattern_name="api:docs", query_string=True), name="v1_docs"),
    path("tokens/", views.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", views.revoke, name="revoke"),
]
urlpatterns = [path("", include((_pages, "api"))), path("v1/", api.urls)]
