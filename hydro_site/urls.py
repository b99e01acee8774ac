"""The site's routes. Each domain's are under its own name."""

from django.conf import settings
from django.urls import include, path, re_path
from django.views.i18n import set_language

from hydro_site.intake.places.suggesting import suggestions
from hydro_site.operations.health import health

urlpatterns = [
    path("", include("hydro_site.cases.urls")),
    path("", include("hydro_site.register.urls")),
    path("", include("hydro_site.offline.urls")),
    path("", include("hydro_site.plan.urls")),
    path("", include("hydro_site.history.urls")),
    path("", include("hydro_site.projects.urls")),
    path("", include("hydro_site.bills.urls")),
    path("api/", include("hydro_site.api.urls")),
    path("jobs/", include("hydro_site.jobs.urls")),
    path("guide/", include("hydro_site.guides.urls")),
    re_path("^health/?$", health, name="health"),
    path("municipalities.json", suggestions, name="municipalities"),
    path("language/", set_language, name="set_language"),
    *(path(f"{app.rpartition('.')[2]}/", include(f"{app}.urls")) for app in settings.DOMAIN_APPS),
]

handler400 = "hydro_site.errors.bad_request"
handler403 = "hydro_site.errors.forbidden"
handler404 = "hydro_site.errors.not_found"
handler500 = "hydro_site.errors.server_error"
