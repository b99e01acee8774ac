"""A trial installation's people and cases. Every name says that it is made up, and no address can receive mail."""

import random
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import count

from django.core.files.base import ContentFile
from django.utils import timezone

from hydro_site.cases import store
from hydro_site.cases.calculation import Calculation, calculate
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Calculator, calculators
from hydro_site.register import submitting, workflow
from hydro_site.register.accounts.models import Office, Role, User
from hydro_site.register.accounts.staff import new_password
from hydro_site.register.models import Mail, State

DOMAIN = "demo.invalid"
_PEOPLE = [
    ("amministratore", "Amministratore di prova", Role.ADMINISTRATOR),
    ("funzionario", "Funzionaria di prova", Role.OFFICER),
    ("installatore", "Installatore di prova", Role.PROFESSIONAL),
    ("ingegnere", "Ingegnera di prova", Role.PROFESSIONAL),
]
_TOWNS = ["Borgo Esempio", "Villa Fittizia", "Castel di Prova", "San Campione", "Pieve Immaginaria", "Riva Inventata"]
_REVIEW = State.UNDER_REVIEW
# Submitted, after a return, stands for a correction.
_OLDER_STORIES = [
    [_REVIEW, State.ACCEPTED],
    [_REVIEW, State.RETURNED, State.SUBMITTED, _REVIEW, State.ACCEPTED],
    [_REVIEW, State.ACCEPTED],
    [_REVIEW, State.ACCEPTED],
    [_REVIEW, State.REJECTED],
]
_NEWEST_STORIES = [[], [], [_REVIEW], [_REVIEW, State.RETURNED], [], [_REVIEW, State.RETURNED, State.SUBMITTED]]
_NOTES = {
    State.RETURNED: "Nota di prova: indicare il committente e allegare la scheda del sopralluogo.",
    State.REJECTED: "Nota di prova: il sito è fuori dal territorio di competenza.",
}
_SPAN = timedelta(days=180)


def create_people() -> dict[User, str]:
    """With the password of each."""
    office = Office.objects.create(code="DEMO", name="Ufficio di prova (dati fittizi)")
    people = {}
    for login, name, role in _PEOPLE:
        password, desk = new_password(), None if role == Role.PROFESSIONAL else office
        people[User.objects.create_user(f"{login}@{DOMAIN}", password, name=name, role=role, office=desk)] = password
    return people


def create_submissions(people: list[User], total: int, site_url: str) -> Iterator[None]:
    """Real submissions, spread over the last half year. Yields after each."""
    _administrator, officer, installer, engineer = people
    chance, start = random.Random(1), timezone.localtime() - _SPAN - timedelta(days=1)
    sited = [one for one in calculators().values() if "cadastral_reference" in one.form.base_fields]
    others = [one for one in calculators().values() if one not in sited]
    for serial in range(total):
        left = total - 1 - serial
        story = _NEWEST_STORIES[left] if left < len(_NEWEST_STORIES) else _OLDER_STORIES[serial % len(_OLDER_STORIES)]
        # Long reports take seconds each, so there is one of each kind, and the rest are wells.
        calculator, user = (others.pop(), engineer) if serial % 2 and left and others else (sited[0], installer)
        # The newest is at the site of the first, to show a likely duplicate.
        calculation = _calculation(calculator, user, serial if left else 0, chance)
        began = _in_the_morning(start, _SPAN * (serial + chance.random() / 2) / total)
        case = store.create(calculation, owner_id=user.pk)
        case.calculated_at = began
        case.save(update_fields=["calculated_at"])
        _play(story, case, user, officer, _clock(began), site_url)
        yield


def _in_the_morning(start: datetime, later: timedelta) -> datetime:
    """A whole day is squeezed between 8 and 11 o'clock, which keeps the order."""
    return start.replace(hour=8, minute=0) + timedelta(days=later.days, seconds=later.seconds / 8)


def _clock(start: datetime) -> Callable[[], datetime]:
    steps = count()
    return lambda: start + timedelta(minutes=97) * next(steps)


def _calculation(calculator: Calculator, user: User, site: int, chance: random.Random) -> Calculation:
    town = _TOWNS[int(len(_TOWNS) * random.Random(site).random() ** 2)]
    made_up = {
        "subject": f"Caso fittizio n. {site + 1}",
        "client": "Committente di prova",
        "author": user.name,
        "place": town,
        "municipality": town,
        "owner": f"Proprietario fittizio {site + 1}",
        "address": f"Via dell'Esempio {site + 1}",
        "cadastral_reference": f"Fg. 99 mapp. {site + 1}",
        # Out at sea, so that no point falls on a real house.
        "latitude": round(45.3 + site % 10 * 0.01, 5),
        "longitude": round(13.0 + site // 10 * 0.01, 5),
    }
    fields = calculator.form.base_fields
    data = calculator.examples[0].load() | {name: value for name, value in made_up.items() if name in fields}
    if "fill_times_s" in data:
        data["fill_times_s"] = [round(chance.uniform(5, 11), 1)]
    return calculate(calculator, data)


def _play(
    story: list[State], case: Case, user: User, officer: User, clock: Callable[[], datetime], site_url: str
) -> None:
    office = Office.objects.get(staff=officer)
    submission = submitting.submit(case, office, user, site_url=site_url, clock=clock)
    for state in story:
        if state == State.SUBMITTED:
            data = case.input | {"client": "Committente di prova, corretto"}
            store.update(case, calculate(case.calculator, data), case.version)
            case.calculated_at = clock()
            case.save(update_fields=["calculated_at"])
            sheet = ContentFile(b"Documento fittizio.\n", "scheda-sopralluogo.txt")
            submitting.submit(case, office, user, site_url=site_url, attachments=[sheet], clock=clock)
        else:
            workflow.review(submission, officer, state, note=_NOTES.get(state, ""), site_url=site_url, clock=clock)
    Mail.objects.filter(to__endswith=f"@{DOMAIN}").delete()
