from django.urls import include, path

from hydro_site.register.views import batches, casework, desk, public, revisions, sending, submissions

_REVISION = "submissions/<slug:protocol>/revisions/<int:number>"
_routes = [
    path("cases/<slug:token>/submit/", sending.submit, name="submit"),
    path("submissions/", submissions.own_list, name="list"),
    path("submissions/<slug:protocol>/", submissions.detail, name="submission"),
    path("submissions/<slug:protocol>/correct/", sending.correct, name="correct"),
    path("submissions/<slug:protocol>/assign/", casework.assign, name="assign"),
    path("submissions/<slug:protocol>/number/", casework.number, name="number"),
    path("submissions/<slug:protocol>/notes/", casework.note, name="note"),
    path("submissions/<slug:protocol>/reopen/", casework.reopen, name="reopen"),
    path("submissions/<slug:protocol>/letters/<int:line>.pdf", submissions.letter, name="letter"),
    path(f"{_REVISION}/", revisions.detail, name="revision"),
    path(f"{_REVISION}/report.pdf", revisions.file, {"role": "report"}, name="report"),
    path(f"{_REVISION}/case.json", revisions.file, {"role": "case"}, name="case_file"),
    path(f"{_REVISION}/attachments/<int:position>/", revisions.attachment, name="attachment"),
    path(f"{_REVISION}/manifest.json", revisions.manifest, name="manifest"),
    path(f"{_REVISION}/receipt.pdf", revisions.receipt, name="receipt"),
    path("verify/<slug:token>/", public.verification, name="public"),
    path("desk/", desk.inbox, name="inbox"),
    path("desk/accept/", batches.accept, name="accept_many"),
    path("desk/assign/", batches.assign, name="assign_many"),
    path("desk/search/", desk.search, name="search"),
    path("desk/dashboard/", desk.dashboard, name="dashboard"),
    path("desk/export.<slug:suffix>", desk.export, name="export"),
]

urlpatterns = [
    path("", include("hydro_site.register.accounts.urls")),
    path("", include("hydro_site.register.importing.urls")),
    path("", include("hydro_site.register.progress.urls")),
    path("", include("hydro_site.register.rounds.urls")),
    path("", include("hydro_site.register.inventory.urls")),
    path("", include("hydro_site.register.seals.urls")),
    path("", include((_routes, "register"))),
]
