import pytest

from backlit.core import Spec, load_spec
from backlit.core.spec.fields import Table
from backlit.core.spec.write import spec_text
from backlit.kicad_plugin.worker.form import form_of, read_form, sections, spec_of, starter_form
from backlit.kicad_plugin.worker.serve import answer
from support import EXAMPLES
from support.specs import example_data

FIELDS = {field["key"]: field for section in sections() for field in section["fields"]}


def typed(**changes):
    form = starter_form("panel")
    form["values"] |= {key.replace("__", "."): text for key, text in changes.items()}
    return form


def test_every_key_of_the_model_has_a_field_with_help():
    keys = set()
    for name, info in Spec.model_fields.items():
        table = isinstance(info.annotation, type) and issubclass(info.annotation, Table)
        keys |= {f"{name}.{key}" for key in info.annotation.model_fields} if table else {name}
    assert FIELDS.keys() == keys - {"format"}
    assert all(field["help"] for field in FIELDS.values())


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_comes_back_from_the_form_unchanged(path):
    assert spec_text(spec_of(read_form(path))) == spec_text(load_spec(path))


def test_pins_catalogues_and_layout_come_back_too(tmp_path):
    (tmp_path / "my parts.csv").write_text("MPN,Manufacturer,Description\nR-1,Maker,RES 10k 1% 0603\n")
    more = """
[layout]
decoupling_distance = "4 mm"
copper_thickness = "70 um"
loop_area = 120
coated = true
[options]
spread_spectrum = false
[catalog]
files = ["my parts.csv"]
boards = 50
[parts]
L = { value = "22 uH", tolerance = "10 %" }
C_OUT = ["10 uF", "10 uF"]
"""
    path = tmp_path / "panel.backlit.toml"
    path.write_text(EXAMPLES[4].read_text(encoding="utf-8") + more, encoding="utf-8")
    form = read_form(path)
    assert (form["values"]["layout.copper_thickness"], FIELDS["layout.copper_thickness"]["unit"]) == ("70", "µm")
    assert spec_text(spec_of(form)) == spec_text(load_spec(path))


def test_a_default_that_is_shown_can_be_typed():
    hints = {key: field["hint"] for key, field in FIELDS.items() if field["hint"] not in ("", "optional")}
    spec = spec_of(typed(**hints))
    assert (spec.layout.model_dump(), spec.thermal.ambient_max) == (type(spec.layout)().model_dump(), 60)


@pytest.mark.parametrize("text", ["60", "60 mA", "0.06A", " 60,0 "])
def test_a_bare_number_is_in_the_unit_beside_its_field(text):
    assert FIELDS["leds.current"]["unit"] == "mA"
    assert spec_of(typed(leds__current=text)).leds.current == pytest.approx(0.06)


def test_the_middle_of_a_range_serves_alone():
    assert tuple(spec_of(typed(supply__vin__min="", supply__vin__max="")).supply.vin.limits) == (12, 12, 12)


def test_mistakes_come_all_at_once_with_the_keys_of_their_fields():
    form = typed(leds__series="many", leds__current="", supply__vin__max="", leds__vf__min="9", parts="L = 22 uH")
    problems = answer("preview", {"form": form})["problems"]
    assert {key for key, _ in problems} == {"leds.series", "leds.current", "supply.vin.max", "leds.vf", "parts"}


def test_what_has_no_field_is_not_dropped_in_silence(tmp_path):
    form = form_of(example_data("bd83a14efv-boost", {"leds.colour": "white", "leds.vf.typical": 3}), tmp_path)
    assert {key for key, _ in answer("preview", {"form": form})["problems"]} == {"leds.colour", "leds.vf.typical"}
