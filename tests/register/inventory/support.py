from hydro_site.register.inventory.models import Visit, Well

HERE = {"latitude": 45.96, "longitude": 12.98}
# From 1 l/s through 1″, a reducer of ½″ should leave a quarter.
WORK = {"work_done": "reducer", "fitted_size_in": 0.5, "work_date": "2026-03-10", "measured_flow_ls": 0.2}
M3_A_YEAR = 31_536


def north(metres):
    return HERE | {"latitude": round(HERE["latitude"] + metres / 111_195, 7)}


def visit_of(submission):
    return Visit.objects.get(submission=submission)


def now(well):
    return Well.objects.get(pk=well.pk)
