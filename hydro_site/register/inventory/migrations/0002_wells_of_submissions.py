"""Each submission about a well gets its visit and, unless it was rejected or its match is in doubt, its well."""

import json
from datetime import date
from typing import Any

from django.db import migrations

from hydro_site.register import frozen, search
from hydro_site.register.inventory import evidence, standing, store
from hydro_site.register.models import Damaged


def _case(submission: Any) -> Any:
    """None if it is missing or damaged. The visit then has no figures, until the file is back."""
    revision = submission.revisions.filter(number=submission.revision_number).first()
    if not revision or frozen.sha256(revision.manifest) != revision.digest:
        return None
    try:
        return json.loads(frozen.read(json.loads(revision.manifest)["case"]))
    except (Damaged, OSError):
        return None


def _columns(case: Any) -> dict[str, Any]:
    data, result = case["input"], case["result"]
    work = data.get("work_done") or ""
    fitted = data.get("fitted_size_in") if work == "reducer" else None
    stated = {
        "outlet_in": data.get("outlet_diameter_in"),
        "reducer_in": fitted if work else result.get("commercial_size_in"),
        "flow_before_ls": result["current_flow_ls"],
        "flow_after_ls": data.get("measured_flow_ls"),
        "estimated_saving_m3_year": result["saving_m3_year"],
        "measured_saving_m3_year": None,
        "work_done": work,
    }
    return standing.visit_figures(stated, result.get("target_flow_ls")) | {
        "code": store.code_key(data.get("well_code") or ""),
        "owner": (data.get("owner") or "")[:200],
        "use": data.get("use") or "",
        "work_date": date.fromisoformat(data["work_date"]) if data.get("work_date") else None,
        "position_accuracy_m": data.get("position_accuracy_m"),
    }


def _save(well: Any) -> None:
    well.parcel_key = store.parcel_key(well.cadastral_reference)
    well.municipality_key = search.municipality_key(well.municipality)
    well.text_words = search.word_column(
        well.code, well.owner, well.municipality, well.address, well.cadastral_reference
    )
    well.save()


def make_wells(apps: Any, schema_editor: Any) -> None:
    well_model, former_codes, visits = (apps.get_model("inventory", name) for name in ("Well", "FormerCode", "Visit"))
    submissions = apps.get_model("register", "Submission").objects
    for pk in list(submissions.filter(kind="well", visit=None).order_by("pk").values_list("pk", flat=True)):
        submission = submissions.get(pk=pk)
        case = _case(submission)
        visit = visits(submission=submission, is_unread=not case, **(_columns(case) if case else {}))
        visit.site_digest = evidence.Site.of(visit.code, visit.owner, submission).digest
        if submission.state != "rejected":
            tables = evidence.Tables(submission.office_id, well_model, former_codes, visits)
            found = evidence.find(tables, visit)
            if found.well:
                visit.well, visit.matched_by = found.well, found.matched_by
            elif found.doubt:
                visit.doubt = found.doubt
            else:
                code = evidence.generated_code(tables, submission.protocol)
                visit.well = well_model.objects.create(office_id=submission.office_id, code=code, code_key=code)
                visit.matched_by = "new"
        visit.save()
        if well := visit.well:
            standing.settle(well, list(well.visits.select_related("submission")), [])
            _save(well)


class Migration(migrations.Migration):
    dependencies = [("inventory", "0001_initial"), ("register", "0003_municipality_keys")]
    operations = [migrations.RunPython(make_wells, migrations.RunPython.noop)]
