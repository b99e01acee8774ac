from django.core.files.base import ContentFile

from hydro_site.jobs.models import Job, State, pack
from tests.access.support import SECRET, Route, owner_alone


def finished(world):
    outcome = {"name": "file.txt", "media_type": "text/plain"}
    job = Job(owner=world.owner, title=SECRET, state=State.DONE, outcome=outcome, packed_arguments=pack({}))
    job.file.save("jobs/file.txt", ContentFile(SECRET.encode()))
    return [job.token]


ROUTES = {
    "jobs:page": Route(owner_alone(), finished),
    "jobs:cancel": Route(owner_alone(302), finished, "post"),
    "jobs:file": Route(owner_alone(), finished),
}
