import pytest

from hydro_site.jobs.models import Job
from hydro_site.register.models import Submission
from hydro_site.register.rounds.models import Call
from tests.register.support import client_of, decide, edit, new_case, new_office, new_user, send


def well(user, number, **data):
    return new_case(
        user,
        target_flow_ls=0.6,
        **{"owner": f"Ditta {number}", "municipality": "Codroipo", "address": f"Via {number}"} | data,
    )


def ticks(office, cases):
    return {"office": office.pk, "case": [f"{case.pk}:{case.version}" for case in cases]}


def test_only_sound_and_distinct_wells_are_ticked_to_begin_with(office, owner):
    sound, lacking = well(owner, 1), well(owner, 2, owner=None)
    twins = [well(owner, number, well_code=code) for number, code in [(3, "p-1"), (4, "P-1")]]
    send(well(owner, 5), office)
    again = well(owner, 5)
    well(new_user("altro"), 6)
    edit(doubtful := well(owner, 7), target_flow_ls=0.2)
    found = {one.case: one for one in client_of(owner).get("/day/").context["candidates"]}
    assert set(found) == {sound, lacking, again, doubtful, *twins}
    assert [case for case, one in found.items() if one.is_proposed] == [sound]
    assert "proprietario" in found[lacking].obstacle


@pytest.mark.parametrize("sound", [1, 4])
def test_each_ticked_well_is_submitted_once_or_has_its_cause(office, owner, settings, sound):
    settings.JOBS_INLINE = True
    changed, lacking, left = well(owner, "A"), well(owner, "B", address=None), well(owner, "C")
    data = ticks(office, [changed, lacking, *(well(owner, number) for number in range(sound))])
    edit(changed, current_flow_ls=2)
    client = client_of(owner)
    for _ in range(2):
        first, second, *others = client.post("/day/", data, follow=True).context["lines"]
        assert "cambiato" in first["cause"] and "indirizzo" in second["cause"]
        assert [line["submission"].number for line in others] == list(range(1, sound + 1))
    assert Submission.objects.count() == sound and not Submission.objects.filter(case=left).exists()
    assert Job.objects.exists() == (sound > 1)


def test_anothers_well_is_neither_submitted_nor_named(office, owner):
    page = client_of(owner).post("/day/", ticks(office, [well(new_user("altro"), "Segreta")]))
    assert "Segreta" not in page.text and not Submission.objects.exists()
    assert client_of(owner).post("/day/", {"office": office.pk, "case": "x"}).status_code == 422


def test_a_well_from_a_list_goes_to_that_lists_office(office, owner):
    case, other = well(owner, 1, well_code="P-1"), new_office("VEN")
    Call.objects.create(case=case, office=other)
    assert client_of(owner).get(f"/cases/{case.token}/submit/").context["form"].initial["office"] == other.pk
    client_of(owner).post("/day/", ticks(office, [case]))
    assert Submission.objects.get().office == other


def test_the_home_page_tells_saved_from_submitted_and_leads_with_what_was_returned(office, officer, owner):
    well(owner, 0)
    sent = [send(well(owner, number), office) for number in (1, 2, 3)]
    decide(sent[0], officer, "returned", "Manca la <foto>.")
    decide(sent[1], officer, "accepted")
    page = client_of(owner).get("/").text
    assert page.count("<b>1</b>") == 4 and page.count("Salvato, non presentato") == 1
    assert page.index("Manca la &lt;foto&gt;.") < page.index('class="cards"')
    assert all(one.protocol in page for one in sent) and "own-work" not in client_of(officer).get("/").text
