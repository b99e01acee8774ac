import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.report import Stamp, report_pdf
from hydro_site.intake.pictures import data_uri
from tests.support import pdf_pages, pdf_text, picture
from wells.calculators import WELL

JET = {"outlet_diameter_in": "1", "current_flow_ls": "1", "target_flow_ls": "0,6"}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        *(({"current_flow_ls": bad}, "current_flow_ls") for bad in ["0", "-1", "inf", "nan", "", "1e99", "400", "x"]),
        ({"outlet_diameter_in": "11/4"}, "outlet_diameter_in"),
        ({"target_flow_ls": ""}, "target_flow_ls"),
        ({"bucket_litres": "5", "fill_times_s": ["9"]}, "current_flow_ls"),
        ({"current_flow_ls": "", "bucket_litres": "5"}, "fill_times_s"),
        ({"fixtures": {"jacuzzi": 1}}, "fixtures"),
        ({"fixtures": {"bath": 1.5}}, "fixtures"),
        ({"well_bore_mm": "2", "well_length_m": "50", "well_strickler": "80"}, "well_bore_mm"),
        ({"well_bore_mm": "50", "well_length_m": "50"}, "well_strickler"),
        ({"latitude": "46"}, "longitude"),
        ({"outlet": "1"}, "outlet"),
    ],
)
def test_bad_input_is_refused_on_its_field(change, field):
    with pytest.raises(Invalid) as refusal:
        calculate(WELL, JET | change)
    assert [row["field"] for row in refusal.value.form.error_rows()] == [field]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "Montare un riduttore da ¾″"),
        ({"target_flow_ls": "0,95"}, "Non serve"),
        ({"target_flow_ls": "2"}, "Non serve"),
        ({"use": "ornamental"}, "Chiudere"),
    ],
)
def test_the_answer_comes_in_a_sentence(change, words):
    assert calculate(WELL, JET | change).answer.startswith(words)


def test_a_broken_photo_is_named_and_the_rest_of_the_form_is_kept(client, db):
    photos = [SimpleUploadedFile("good.jpg", picture()), SimpleUploadedFile("torn.jpg", picture()[:200])]
    response = client.post("/new/well/", JET | {"owner": "Comune", "photos.add": photos})
    assert response.status_code == 422
    assert "torn.jpg" in response.text and 'value="Comune"' in response.text
    assert response.text.count('name="photos" value="data:image/jpeg') == 1


def test_the_next_well_keeps_the_installer_and_the_municipality_but_not_the_client(client, db):
    first = JET | {"author": "Idraulica", "client": "Primo", "municipality": "Zoppola", "owner": "Primo"}
    token = client.post("/new/well/", first).url.split("/")[-2]
    form = client.get(f"/new/well/?after={token}").context["form"]
    values = [form[name].value() for name in ("author", "municipality", "client", "owner", "current_flow_ls")]
    assert values == ["Idraulica", "Zoppola", None, None, None]


def test_the_fullest_report_is_still_three_pages():
    photo = data_uri(picture((1200, 1600)), "image/jpeg")
    site = dict.fromkeys(["owner", "address", "cadastral_reference", "subject", "client", "place", "author"], "Testo")
    site["well_code"] = "PN-0042"
    pipe = {"well_bore_mm": 50, "well_length_m": 120, "well_strickler": 80, "measured_flow_ls": 0.9}
    data = WELL.examples[0].load() | site | pipe | {"latitude": 45.9, "longitude": 12.7, "photos": [photo] * 4}
    pages = pdf_pages(report_pdf(calculate(WELL, data | {"logo": photo}), Stamp(photo, ["Protocollo"] * 4)))
    assert len(pages) == 3
    assert "equazione 3" in " ".join(pages) and "PN-0042" in pages[0]


@pytest.mark.parametrize(
    ("change", "present", "absent"),
    [
        ({"pump": "on_off"}, "senza inverter parte", "con inverter parte"),
        ({"pump": "inverter"}, "con inverter parte", "senza inverter parte"),
        ({"use": "ornamental"}, "cement", "inverter"),
    ],
)
def test_the_advice_fits_the_case(change, present, absent):
    text = pdf_text(report_pdf(calculate(WELL, JET | change)))
    assert present in text and absent not in text


def test_a_field_takes_its_own_unit_and_no_other():
    case = {"outlet_diameter_in": 1, "target_flow_ls": 0.2}
    assert calculate(WELL, case | {"current_flow_ls": "1,5 l/s"}).input["current_flow_ls"] == 1.5
    with pytest.raises(Invalid, match="Scrivi solo il valore, in l/s"):
        calculate(WELL, case | {"current_flow_ls": "90 l/min"})


def test_a_volume_carried_from_the_last_well_gives_way_to_a_typed_flow():
    assert calculate(WELL, JET | {"bucket_litres": "10"}).input == calculate(WELL, JET).input


def test_a_position_may_be_typed_in_degrees_minutes_and_seconds():
    given = calculate(WELL, JET | {"latitude": "45°57'58\"N", "longitude": "12° 30′ O"}).input
    assert (given["latitude"], given["longitude"]) == (45.966111, -12.5)
    with pytest.raises(Invalid, match="latitude"):
        calculate(WELL, JET | {"latitude": "12°30'E", "longitude": "12"})


@pytest.mark.parametrize(
    ("typed", "seconds"),
    [
        (["1 min 30 s", "1'28\"", "1:32"], [90, 88, 92]),
        (["90 s 88 s; 1 min 32"], [90, 88, 92]),
        (["1 min 2 min, 1' 30\" 80 90"], [60, 120, 90, 80, 90]),
    ],
)
def test_fill_times_are_read_with_their_units(typed, seconds):
    case = JET | {"current_flow_ls": "", "bucket_litres": "90", "fill_times_s": typed}
    assert calculate(WELL, case).input["fill_times_s"] == seconds
