"""A verdict of an earlier method is never signed or registered unawares."""

import pytest
from django.urls import reverse

from hydro_site.cases.models import Case
from hydro_site.cases.report import report_html
from hydro_site.register.models import Submission
from hydro_site.register.workflow import Refusal
from tests.register.support import client_of, new_case, new_office, new_user, send

NOTICE = "Il metodo è cambiato"


def test_a_case_of_an_earlier_method_is_marked_and_is_submitted_only_once_calculated_again(transactional_db, undrawn):
    owner, office = new_user("tecnico"), new_office()
    new_case(owner)
    assert NOTICE not in report_html(Case.objects.get().calculation())
    Case.objects.update(method_version="1")
    case, client = Case.objects.get(), client_of(owner)
    assert NOTICE in report_html(case.calculation())
    assert NOTICE in client.get(reverse("register:submit", args=[case.token])).text
    with pytest.raises(Refusal, match=NOTICE):
        send(case, office)
    assert not Submission.objects.exists()

    client.post(reverse("cases:change", args=[case.token, "recalculate"]))
    assert send(Case.objects.get(), office).protocol
