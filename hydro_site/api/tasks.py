"""An action of the API as a job. Its file is the body of the answer."""

from hydro_site.api import actions, refusals
from hydro_site.api.routes import well_lists
from hydro_site.cases.calculation import calculate
from hydro_site.cases.registry import calculators
from hydro_site.jobs.registry import Download, Work, task

task(well_lists.TASK)(well_lists.run)


@task("api.action")
def act(work: Work) -> Download:
    given = work.arguments
    try:
        calculation = calculate(calculators()[given["kind"]], given["input"], work.progress)
        response = actions.ACTIONS[given["action"]](calculation, actions.Call(**given["call"]))
    except refusals.KNOWN as error:
        response = refusals.refuse(error)
    answer = {"status": response.status_code, "headers": dict(response.headers)}
    return Download("answer", response["Content-Type"], [response.content], answer)
