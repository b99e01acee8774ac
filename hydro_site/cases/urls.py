from django.urls import path

from hydro_site.cases.views import editing, home, saved, sharing, text

app_name = "cases"
urlpatterns = [
    path("", home.home, name="home"),
    path("cases/", home.case_list, name="list"),
    path("new/<slug:kind>/", editing.new, name="new"),
    path("new/<slug:kind>/template.xlsx", editing.template, name="template"),
    path("cases/<slug:token>/", saved.result, name="result"),
    path("cases/<slug:token>/edit/", editing.edit, name="edit"),
    path("cases/<slug:token>/change/<slug:name>/", editing.change, name="change"),
    path("cases/<slug:token>/swap-position/", editing.swap_position, name="swap"),
    path("cases/<slug:token>/report.pdf", saved.report, name="report"),
    path("cases/<slug:token>/export/<slug:name>/", saved.export, name="export"),
    path("cases/<slug:token>/text/", text.contents, name="text"),
    path("cases/<slug:token>/text/new/", text.passage, name="new_passage"),
    path("cases/<slug:token>/text/<int:number>/", text.passage, name="passage"),
    path("cases/<slug:token>/duplicate/", saved.duplicate, name="duplicate"),
    path("cases/<slug:token>/delete/", saved.delete, name="delete"),
    path("cases/<slug:token>/share/", sharing.share, name="share"),
    path("view/<slug:token>/", sharing.result, name="view"),
    path("view/<slug:token>/report.pdf", sharing.report, name="view_report"),
]
