"""Several processes at once, each with its own connection to the test database."""

import multiprocessing
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from django.db import connection

from hydro_site.cases.models import Case
from hydro_site.register import frozen, submitting, workflow
from hydro_site.register.models import Event, Mail, Revision, Submission
from hydro_site.register.workflow import Refusal
from tests.register.support import SITE, command, decide, edit, new_case, new_office, new_user, plain_report, send

pytestmark = pytest.mark.django_db(transaction=True)
REFUSED = 3


def at_once(*works):
    """Run each in a process of its own, all from the same instant, and give their exit codes."""
    context = multiprocessing.get_context("fork")
    start = context.Barrier(len(works))

    def run(work):
        start.wait()
        try:
            work()
        except Refusal:
            raise SystemExit(REFUSED) from None

    connection.close()
    processes = [context.Process(target=run, args=[work], daemon=True) for work in works]
    for process in processes:
        process.start()
    for process in processes:
        process.join(120)
    return [process.exitcode for process in processes]


def while_typesetting(monkeypatch, happening):
    """Between choosing a number and spending it."""
    monkeypatch.setattr(submitting, "report_pdf", lambda *given: (happening(), plain_report(*given))[1])


def test_numbers_have_no_gaps_or_repeats(owner, office, monkeypatch):
    offices = [office, new_office("VEN")]
    while_typesetting(monkeypatch, lambda: time.sleep(0.01))
    piles = [[new_case(owner) for _ in range(6)] for _ in range(4)]

    def send_all(pile):
        for position, case in enumerate(pile):
            send(case, offices[position % 2])

    assert at_once(*(partial(send_all, pile) for pile in piles)) == [0] * 4
    for each in offices:
        held = Submission.objects.filter(office=each).order_by("submitted_at")
        assert [one.number for one in held] == list(range(1, 13))
        assert all(one.protocol.encode() in frozen.read(one.latest_revision().record["report"]) for one in held)
    assert command("verify")[0]


@pytest.mark.parametrize("keys", ["kkk", "abc"], ids=["one page", "three tabs"])
def test_the_same_case_sent_at_once_is_submitted_once(case, office, keys, monkeypatch):
    while_typesetting(monkeypatch, lambda: time.sleep(0.05))
    assert at_once(*(partial(send, case, office, key=key) for key in keys)) == [0] * 3
    assert [model.objects.count() for model in (Submission, Revision, Event, Mail)] == [1] * 4


def test_a_process_killed_in_its_turn_spends_no_number_and_blocks_nobody(case, office, monkeypatch):
    def die_midway():
        while_typesetting(monkeypatch, lambda: os.kill(os.getpid(), signal.SIGKILL))
        send(case, office, key="k")

    assert at_once(die_midway) == [-signal.SIGKILL]
    assert send(case, office, key="k").number == 1


def test_of_two_officers_deciding_at_once_one_is_told_so(submission, officer, office):
    workflow.review(submission, officer, "under_review", site_url=SITE)
    decisions = {"accepted": officer, "rejected": new_user("collega", office)}
    steps = [partial(workflow.review, submission, by, to, note="Motivo", site_url=SITE) for to, by in decisions.items()]
    codes = at_once(*steps)
    assert sorted(codes) == [0, REFUSED]
    assert (Submission.objects.get().state, Event.objects.count()) == (list(decisions)[codes.index(0)], 3)


def on_another_connection(work):
    with ThreadPoolExecutor(1) as thread:
        thread.submit(work).result()
        thread.submit(lambda: connection.close()).result()


def stored_files(settings):
    return [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]


def test_a_case_deleted_while_it_is_frozen_leaves_nothing(case, office, owner, monkeypatch, settings):
    while_typesetting(monkeypatch, partial(on_another_connection, Case.objects.filter(pk=case.pk).delete))
    with pytest.raises(Refusal, match="eliminato"):
        send(case, office)
    assert stored_files(settings) == []
    assert send(new_case(owner), office).number == 1


def test_a_correction_does_not_undo_a_rejection_that_overtook_it(submission, case, office, officer, monkeypatch):
    decide(submission, officer, "returned")
    edit(case, current_flow_ls=2)
    reject = partial(workflow.review, submission, officer, "rejected", note="Nessuna risposta", site_url=SITE)
    while_typesetting(monkeypatch, partial(on_another_connection, reject))
    with pytest.raises(Refusal, match="Respinta"):
        send(case, office)
    assert (Submission.objects.get().state, Revision.objects.count()) == ("rejected", 1)
    assert command("verify")[0]
