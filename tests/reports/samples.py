"""Cases with the pictures and the characters that put PDF/A at risk."""

import json

from hydro_site.cases.calculation import calculate
from hydro_site.intake.pictures import data_uri
from tests.support import picture

PASTED = "\uf0b7 pompa \uf0fc \ue123 👷🏽\u200d♂\ufe0f ⚠\ufe0f ✅ 北京 ｍ＜3 Жук\u200b 1¼″"
DRAWN_IDS = {"gas": "2", "sewer": "P41", "pump-site": "P1 raffreddamento"}


def awkward_case(calculator):
    """The first example, with a logo, photos and pasted text. One id has odd characters too."""
    text, renamed = json.dumps(calculator.examples[0].load()), DRAWN_IDS.get(calculator.kind)
    data = json.loads(text.replace(f'"{renamed}"', f'"{renamed}\uf0b7北"') if renamed else text)
    data |= {"logo": data_uri(picture(image_format="PNG"), "image/png")}
    data |= dict.fromkeys(("subject", "author", "notes"), PASTED)
    photo = data_uri(picture(), "image/jpeg")
    extra = {"well": {"photos": [photo]}, "gas": {"location_picture": photo}}
    return calculate(calculator, data | extra.get(calculator.kind, {}))
