import numpy as np
import pytest

from gasnet.services.sizing import search
from hydro_site.findings import Refused
from tests.gasnet.services.cases import (
    PE_BORES,
    branch_pairs,
    by_id,
    grid,
    least_cost,
    passes,
    pipe,
    random_network,
    reference,
    run,
    unsized,
)

BORES = [32.6, 51.4, 73.6, 102.2]


def applied(case, bores):
    pipes = [row | {"inner_diameter_mm": bores[row["id"]]} for row in case["pipes"]]
    return case | {"pipes": pipes}


def holds(case):
    try:
        return passes(run(case))
    except Refused:
        return False


@pytest.mark.parametrize("enumeration_work", [search.ENUMERATION_WORK, 0], ids=["as shipped", "search alone"])
@pytest.mark.parametrize(("loops", "sources"), [(0, 1), (1, 1), (2, 1), (0, 2), (2, 2)])
@pytest.mark.parametrize("seed", range(3))
def test_the_cost_is_within_2_percent_of_enumeration(seed, loops, sources, enumeration_work, monkeypatch):
    monkeypatch.setattr(search, "ENUMERATION_WORK", enumeration_work)
    case = random_network(seed, 7 - loops, loops, sources, pressure_mbar=23, demand_sm3h=12)
    best, outcome = least_cost(case, BORES), run(unsized(case, BORES))
    cost = sum(
        row["inner_diameter_mm"] * link["length_m"]
        for row, link in zip(outcome.result["pipes"], case["pipes"], strict=True)
    )
    assert passes(outcome)
    assert outcome.result["sizing"]["cost"] == pytest.approx(cost)
    assert best * (1 - 1e-9) <= cost <= best * (1 + 1e-9 if outcome.result["sizing"]["optimal"] else 1.02)


@pytest.mark.parametrize(
    "case",
    [
        reference("verona")["input"],
        reference("regulator")["input"],
        reference("distributed-two-way")["input"],
        grid(5, 6, pressure_mbar=22, total_sm3h=300),
        random_network(4, 50, 0, 1),
        random_network(5, 40, 8, 3),
    ],
    ids=["verona", "regulator", "two-way", "grid", "tree", "three supplies"],
)
def test_the_sized_network_passes_and_no_pipe_can_go_a_size_down(case):
    bores = by_id(run(unsized(case, PE_BORES)).result["pipes"], "inner_diameter_mm")
    assert holds(applied(case, bores))
    chosen, pairs = list(bores.values()), branch_pairs(case)
    assert all(chosen[feeding] >= chosen[fed] for feeding, fed in pairs)
    held = {feeding for feeding, fed in pairs if chosen[feeding] == chosen[fed]}
    for row, (name, bore) in enumerate(bores.items()):
        if (size := PE_BORES.index(bore)) and row not in held:
            assert not holds(applied(case, bores | {name: PE_BORES[size - 1]})), name


def test_given_bores_are_kept():
    case = unsized(reference("loop")["input"], PE_BORES)
    case["pipes"][1]["inner_diameter_mm"] = 200
    result = run(case).result
    assert result["pipes"][1]["inner_diameter_mm"] == 200
    assert list(by_id(result["sizing"]["pipes"], "id")) == list("acdef")
    assert result["sizing"]["saving"] is None


def test_resizing_verona_states_the_saving_and_names_the_sizes():
    outcome = run(reference("verona")["input"] | {"resize_all": True, "design_catalogue": "pe_sdr11"})
    sizing = outcome.result["sizing"]
    assert passes(outcome)
    assert sizing["previous_cost"] == pytest.approx(183.6 * 209.48)
    assert sizing["saving"] == pytest.approx(sizing["previous_cost"] - sizing["cost"])
    assert sizing["saving"] > 0.3 * sizing["previous_cost"]
    assert all(row["size"].startswith("PE SDR11 DN") for row in sizing["pipes"])


def test_prices_decide_in_place_of_length_times_bore():
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "demand_sm3h": 5}]
    case = unsized({"nodes": nodes, "pipes": [pipe("a", "A", "B")]}, [51.4, 73.6])
    prices = [{"inner_diameter_mm": 51.4, "price_eur_m": 9}, {"size": "PE 90", "price_eur_m": 8}]
    result = run(case | {"prices": prices}).result
    assert run(case).result["pipes"][0]["inner_diameter_mm"] == 51.4
    assert (result["pipes"][0]["inner_diameter_mm"], result["sizing"]["cost"], result["bill"]["total_eur"]) == (
        73.6,
        800,
        800,
    )
    with pytest.raises(Refused) as refusal:
        run(case | {"prices": prices[:1]})
    assert [(found.code, found.details) for found in refusal.value.problems] == [("price_missing", {"bore_mm": 73.6})]


@pytest.mark.parametrize(
    ("length", "demand", "expected"), [(5, 60, ("max_velocity", "a", 5)), (2000, 20, ("min_pressure", "B", 18))]
)
def test_when_nothing_passes_the_limit_and_the_place_are_named(length, demand, expected):
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "demand_sm3h": demand}]
    with pytest.raises(Refused) as refusal:
        run(unsized({"nodes": nodes, "pipes": [pipe("a", "A", "B", length)]}, [40.8, 51.4]))
    problem, place = refusal.value.problems
    assert (place.field, place.row) == {"a": ("pipes", 1), "B": ("nodes", 2)}[expected[1]]
    assert (problem.code, *(problem.details[key] for key in ("check", "subject", "limit"))) == ("no_sizing", *expected)


def test_a_main_cut_into_many_short_pipes_is_sized_like_a_whole_one():
    def sized(count):
        nodes = [{"id": "0", "fixed_pressure_mbar": 1000}, *({"id": str(n + 1)} for n in range(count))]
        nodes[-1]["demand_sm3h"] = 400
        lengths = np.random.default_rng(0).uniform(0.1, 2, count)
        pipes = [pipe(f"p{n}", str(n), str(n + 1), 9000 * lengths[n] / lengths.sum()) for n in range(count)]
        return run(unsized({"nodes": nodes, "pipes": pipes}, PE_BORES)).result["sizing"]

    whole, cut = sized(1), sized(600)
    assert cut["cost"] <= whole["cost"]
    assert len({row["inner_diameter_mm"] for row in cut["pipes"]}) <= 3
