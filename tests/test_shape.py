"""Every domain has the same modules, and they mean the same."""

import ast
from importlib import import_module
from pathlib import Path

import pytest
from django.conf import settings
from django.urls import reverse

from hydro_site.intake.tables import TableField
from hydro_site.reports.outputs import OutputTable
from tests.domains import calculators_of
from tests.register.support import new_case

ROOT = Path(__file__).parent.parent
MODULES = ("calculators", "forms", "views", "urls", "outputs", "wording", "services", "presentation")
# What else an app may have beside them. Whatever is shown goes in presentation/, and input columns in columns.py.
FURTHER = {"__init__", "columns", "reading", "scope", "terms", "verdicts", "proposal", "plan"}
FURTHER |= {"swmm_files", "links", "link_checks", "pumped", "models", "tasks"}
# The same name, but another quantity: the pressure reached and not the one set; the loss in all and not in each.
NOT_THE_INPUT = {("regulators", "outlet_pressure_mbar"), ("station_losses", "head_m")}
# A result adds the inflow at the reach's upstream node to its own.
NOT_THE_INPUT |= {("reaches", "inflow_ls")}
# A result gives these for a pump or motor that is kept, too.
NOT_THE_INPUT |= {
    ("pumps", f"new_{name}")
    for name in ("motor_power_kw", "motor_efficiency_pct", "motor_class", "pump_efficiency_pct")
}

every_app = pytest.mark.parametrize("app", settings.DOMAIN_APPS)


def folder(app):
    return ROOT.joinpath(*app.split("."))


def is_old_path(path):
    """Whether a module is a docstring and `from new import name as name`, and nothing else."""
    body = ast.parse(path.read_text()).body[1:]
    return bool(body) and all(
        isinstance(line, ast.ImportFrom) and all(name.asname == name.name for name in line.names) for line in body
    )


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{name.name}" for name in node.names))
        elif isinstance(node, ast.Import):
            yield from (name.name for name in node.names)


def tables_of(calculator):
    return {name: field for name, field in calculator.form.base_fields.items() if isinstance(field, TableField)}


@every_app
def test_a_domain_has_the_usual_modules_and_no_others(app):
    found = {path.stem for path in folder(app).glob("*.py") if not is_old_path(path)}
    found |= {name for name in MODULES if (folder(app) / name / "__init__.py").exists()}
    assert found - FURTHER == set(MODULES)
    # The columns of the annual maxima belong to sewer.rain, whose form others extend.
    assert ("columns" in found) == any(set(tables_of(each)) - {"rain_maxima"} for each in calculators_of(app))


@every_app
def test_a_calculator_takes_each_part_from_its_module(app):
    outputs = vars(import_module(f"{app}.outputs")).values()
    assert calculators_of(app)
    for calculator in calculators_of(app):
        assert calculator.service.__module__.startswith(f"{app}.services")
        assert calculator.context.__module__.startswith(f"{app}.presentation")
        assert calculator.answer.__module__.startswith(f"{app}.wording")
        assert any(calculator.outputs is each for each in outputs)


@every_app
def test_old_paths_work_and_the_domain_does_not_use_them(app):
    old = {f"{app}.{path.stem}" for path in folder(app).glob("*.py") if is_old_path(path)}
    assert all(map(import_module, old))
    assert [(path.name, name) for path in folder(app).rglob("*.py") for name in imported(path) if name in old] == []


@every_app
def test_a_column_has_the_same_label_and_unit_going_in_and_coming_out(app):
    drifted = []
    for calculator in calculators_of(app):
        results = {each.name: each for each in calculator.outputs if isinstance(each, OutputTable)}
        for name, table in tables_of(calculator).items():
            given = {column.name: column for column in table.columns}
            for output in results[name].columns if name in results else ():
                column = given.get(output.name)
                if column and (str(column.label), str(column.unit)) != (str(output.label), str(output.unit)):
                    drifted.append((name, output.name))
    assert set(drifted) - NOT_THE_INPUT == set()


@every_app
def test_a_domain_shows_and_prints_its_own_cases_and_no_others(client, db, undrawn, monkeypatch, app):
    # Laying out each calculator's PDF is left to tests/cases/test_every_calculator.py.
    monkeypatch.setattr("hydro_site.cases.report.html_to_pdf", lambda html, *given: html.encode())

    def get(owner, page, token):
        return client.get(reverse(f"{owner.rpartition('.')[2]}:{page}", args=[token]))

    for calculator in calculators_of(app):
        case = new_case(None, calculator.kind, **calculator.examples[0].load() | {"subject": "Prova di forma"})
        page, report = get(app, "result", case.token), get(app, "report", case.token)
        assert page.context["body"] == f"{calculator.templates}result.html"
        assert report["Content-Type"] == "application/pdf" and b"Prova di forma" in report.content
        for other in set(settings.DOMAIN_APPS) - {app}:
            assert [get(other, name, case.token).status_code for name in ("result", "report")] == [404, 404]
    assert get(app, "result", "never-existed").status_code == 404
