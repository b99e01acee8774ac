"""The installer's statement of the work done."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from hydro_site.cases.calculation import calculate
from hydro_site.intake.pictures import data_uri
from tests.register.support import new_case
from tests.reports.samples import TITLE_BLOCK, WORK_DONE, WORKS
from tests.support import pdf_pages, picture
from wells.calculators import WELL
from wells.presentation import statement

JET = {"outlet_diameter_in": 1.25, "current_flow_ls": 1.6, "target_flow_ls": 0.6}


@pytest.mark.parametrize(
    ("data", "status", "words"),
    [
        ({"measured_flow_ls": 0.6}, "pass", "non supera"),
        ({"measured_flow_ls": 0.601}, "fail", "0,601 l/s, supera l'obiettivo di 0,600"),
        ({"measured_flow_ls": 2}, "fail", ", supera"),
        ({"measured_flow_ls": 0.2}, "warn", "molto inferiore"),
        ({"measured_flow_ls": 0, "use": "ornamental"}, "warn", "dubbi"),
        (
            {"measured_flow_ls": 0, "use": "ornamental", "work_done": "shut", "fitted_size_in": None},
            "pass",
            "non supera",
        ),
        ({"measured_flow_ls": 1.6, "target_flow_ls": 2}, "warn", "non si risparmia"),
        ({"measured_flow_ls": 1, "target_flow_ls": 36, "use": "ornamental"}, "warn", "dubbi"),
    ],
)
def test_the_measured_flow_is_held_to_the_target(data, status, words):
    found, sentence = statement.finding(calculate(WELL, JET | WORK_DONE | data))
    assert found == status and words in " ".join(sentence.split())


@pytest.mark.parametrize(("target", "words"), [(0.25, "prevede ½"), (0.95, "non ne prevede")])
def test_another_size_fitted_is_a_warning_with_its_flow(target, words):
    jet = {"outlet_diameter_in": 1, "current_flow_ls": 1, "target_flow_ls": target, "measured_flow_ls": target - 0.01}
    calculation = calculate(WELL, jet | WORK_DONE)
    (check,) = (check for check in calculation.checks if check.id == "fitted_size")
    assert check.status == calculation.status == statement.finding(calculation)[0] == "warn"
    assert all(each in statement.statement_html(calculation) for each in (words, "0,56", "0,63"))


def test_a_full_statement_is_one_page():
    photos = [data_uri(picture((600, 800)), "image/jpeg")] * 4
    data = JET | WORK_DONE | TITLE_BLOCK | {"subject": (WORKS * 3)[:600], "measured_flow_ls": 0.7, "logo": photos[0]}
    data["well_code"] = "PN-0042"
    data |= dict.fromkeys(("owner", "address"), WORKS[:200]) | {"photos": photos, "work_photos": photos}
    (page,) = pdf_pages(statement.write(calculate(WELL, data)))
    assert "Va ridotta ancora" in " ".join(page.split())


def test_the_page_asks_for_the_work_and_the_form_then_holds_it(client, db):
    case = new_case(None)
    page, form = (reverse(name, args=[case.token]) for name in ("wells:statement", "cases:edit"))
    file = reverse("cases:export", args=[case.token, "statement"])
    assert 'value="reducer" selected' not in client.get(form).text and client.get(file).status_code == 302
    data = WORK_DONE | {"measured_flow_ls": "0,9"}
    for field, wrong in {
        "work_photos": {"work_photos.add": SimpleUploadedFile("a.jpg", b"no")},
        "fitted_size_in": {"fitted_size_in": "3"},
        "work_date": {"work_date": str(timezone.localdate() + timedelta(1))},
        "measured_flow_ls": {"measured_flow_ls": ""},
    }.items():
        assert list(client.post(page, data | wrong).context["form"].errors) == [field]
    saved = client.post(page, data | {"work_photos.add": SimpleUploadedFile("a.jpg", picture())}, follow=True)
    assert saved.context["finding"][0] == "fail" and file in saved.text
    assert 'value="reducer" selected' in client.get(form).text
