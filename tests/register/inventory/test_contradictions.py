from datetime import date, timedelta

import pytest
from django.utils import timezone

from hydro_site.register import batches
from hydro_site.register.inventory import contradictions, editing
from hydro_site.register.models import Submission
from tests.register.inventory.support import HERE, M3_A_YEAR, WORK, now
from tests.register.support import client_of, decide

pytestmark = pytest.mark.usefixtures("intact")
TODAY = timezone.localdate()
DAY = TODAY - timedelta(days=10)
FITTING = WORK | {"well_code": "P-1", "work_date": DAY.isoformat()}


def reasons(officer, submission):
    return batches.judge(officer, {submission.protocol: 1})[0].reasons


@pytest.mark.parametrize("is_measured", [True, False])
def test_an_overstated_flow_before_neither_saves_nor_checks(listed, sent, officer, is_measured):
    well = listed(flow_before_ls=None if is_measured else 0.25)
    if is_measured:
        editing.measure(well, DAY - timedelta(days=1), 0.25, "", officer)
    submission = decide(sent(**FITTING), officer, "accepted")
    assert now(well).estimated_saving_m3_year == pytest.approx(0.75 * 0.25 * M3_A_YEAR)
    editing.measure(well, TODAY, 0.25, "", officer)
    assert (now(well).state, now(well).flow_before_ls, now(well).measured_saving_m3_year) == ("fitted", 0.25, 0)
    assert len(contradictions.of(submission)) == 1


def test_with_no_date_of_work_only_a_flow_since_the_submission_checks(listed, sent, officer):
    well = listed()
    decide(sent(**FITTING | {"work_date": None}), officer, "accepted")
    editing.measure(well, date(2020, 1, 1), 0.25, "", officer)
    assert now(well).state == "fitted"
    editing.measure(well, timezone.localdate(), 0.06, "", officer)
    assert now(well).state == "checked"


@pytest.mark.parametrize(
    ("held", "stated", "shown"),
    [
        ({"outlet_in": 2}, {}, "<td>1″</td><td>2″</td>"),
        ({"flow_before_ls": 3}, {}, "<td>3\u00a0l/s</td>"),
        ({"address": "Via Roma 1"}, {"address": "Via Napoli 1"}, "<td>Via Roma 1</td>"),
        ({"state": "exempt"}, {}, "<td>No work needed</td>"),
        ({"state": "fitted"}, {}, "<td>Fitted</td>"),
        (
            {"use": "domestic"},
            {"work_done": "shut", "fitted_size_in": None, "measured_flow_ls": 0},
            "<td>Domestic<",
        ),
        ({}, {"work_date": "1990-01-01"}, "over a year later"),
    ],
)
def test_a_contradiction_is_shown_and_kept_out_of_bulk(listed, sent, officer, owner, desk, held, stated, shown):
    listed(**held)
    submission = sent(**FITTING | stated)
    assert "record" in reasons(officer, submission)
    assert shown in desk.get(submission.get_absolute_url()).text
    assert 'id="contradictions"' not in client_of(owner).get(submission.get_absolute_url()).text


def test_work_dated_before_the_offices_own_survey_is_a_contradiction(listed, sent, officer):
    editing.measure(listed(), DAY + timedelta(days=1), 0.25, "", officer)
    assert "record" in reasons(officer, sent(**FITTING))


def test_a_fitting_follows_its_accepted_survey_and_leads_its_page(listed, sent, officer, desk):
    listed(address="Via G. Garibaldi n. 5", outlet_in=1, flow_before_ls=1.1, **HERE)
    decide(sent(well_code="P-1", address="Via Garibaldi 5"), officer, "accepted")
    fitting = sent(address="Via Garibaldi 5", **FITTING)
    assert not reasons(officer, fitting).keys() & {"duplicate", "record", "match"}
    page = desk.get(fitting.get_absolute_url()).text
    assert f"″ fitted on {DAY:%d/%m/%Y}." in page and 'data-at="45.96' in page
    assert not Submission.objects.get(pk=fitting.pk).is_likely_duplicate
    assert "duplicate" in reasons(officer, sent(**FITTING))
