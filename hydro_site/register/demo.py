"""A trial installation's people and cases. Every person's name says that it is made up, and none can receive mail."""

import random
from collections.abc import Callable, Iterator
from dataclasses import asdict
from datetime import date, datetime, timedelta
from itertools import count

from django.core.files.base import ContentFile
from django.utils import timezone

from hydro_site.cases import store
from hydro_site.cases.calculation import Calculation, calculate
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Calculator, calculators
from hydro_site.register import demo_wells, submitting, workflow
from hydro_site.register.accounts.models import Office, Role, User
from hydro_site.register.accounts.staff import new_password
from hydro_site.register.inventory import standing
from hydro_site.register.inventory.models import Well
from hydro_site.register.models import Mail, State
from hydro_site.register.rounds import handing

DOMAIN = "demo.invalid"
_PEOPLE = [
    ("amministratore", "Amministratore di prova", Role.ADMINISTRATOR),
    ("funzionario", "Funzionaria di prova", Role.OFFICER),
    ("installatore", "Installatore di prova", Role.PROFESSIONAL),
    ("ingegnere", "Ingegnera di prova", Role.PROFESSIONAL),
]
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
_STILL_TO_DO = 12


def create_people() -> dict[User, str]:
    """With the password of each."""
    office = Office.objects.create(code="DEMO", name="Ufficio di prova (dati fittizi)")
    people = {}
    for login, name, role in _PEOPLE:
        password, desk = new_password(), None if role == Role.PROFESSIONAL else office
        people[User.objects.create_user(f"{login}@{DOMAIN}", password, name=name, role=role, office=desk)] = password
    return people


def create_submissions(people: list[User], total: int, site_url: str) -> Iterator[None]:
    """An inventory, an installer's list, and real submissions over the last half year. Yields after each."""
    _administrator, officer, installer, engineer = people
    chance, start = random.Random(1), timezone.localtime() - _SPAN - timedelta(days=1)
    sited = [one for one in calculators().values() if "cadastral_reference" in one.form.base_fields]
    others = [one for one in calculators().values() if one not in sited]
    wells = demo_wells.create_wells(Office.objects.get(staff=officer), officer, total + _STILL_TO_DO)
    demo_wells.hand_list(wells[: total + _STILL_TO_DO][-handing.MAX_WELLS :], officer, installer, start, site_url)
    _drop_mail()
    for serial in range(total):
        left = total - 1 - serial
        story = _NEWEST_STORIES[left] if left < len(_NEWEST_STORIES) else _OLDER_STORIES[serial % len(_OLDER_STORIES)]
        # Long reports take seconds each, so there is one of each kind, and the rest are wells.
        calculator, user = (others.pop(), engineer) if serial % 2 and left and others else (sited[0], installer)
        began = _in_the_morning(start, _SPAN * (serial + chance.random() / 2) / total)
        # The newest is at the site of the first, to show a likely duplicate.
        calculation = _calculation(calculator, user, wells[serial if left else 0], chance)
        if calculation.facts.well and serial % 3 != 2:
            calculation = _fitted(calculation, began.date(), is_measured=serial % 3 == 0)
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


def _calculation(calculator: Calculator, user: User, well: Well, chance: random.Random) -> Calculation:
    made_up = {
        "subject": f"Caso fittizio {well.code}",
        "client": "Committente di prova",
        "author": user.name,
        "place": well.municipality,
        "well_code": well.code,
    }
    site = ("municipality", "owner", "address", "cadastral_reference", *standing.POSITION)
    made_up |= {name: getattr(well, name) for name in site}
    fields = calculator.form.base_fields
    data = calculator.examples[0].load() | {name: value for name, value in made_up.items() if name in fields}
    if "fill_times_s" in data:
        data["fill_times_s"] = [round(chance.uniform(5, 11), 1)]
    return calculate(calculator, data)


def _fitted(design: Calculation, day: date, is_measured: bool) -> Calculation:
    """The same well, stating that the reducer which it calls for has been fitted."""
    assert design.facts.well
    if not (left := standing.nominal_flow_ls(asdict(design.facts.well))):
        return design
    work = {"work_done": "reducer", "fitted_size_in": design.facts.well.reducer_in, "work_date": day.isoformat()}
    measured = {"measured_flow_ls": round(left, 2)} if is_measured else {}
    return calculate(design.calculator, design.input | work | measured)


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
    _drop_mail()


def _drop_mail() -> None:
    Mail.objects.filter(to__endswith=f"@{DOMAIN}").delete()
