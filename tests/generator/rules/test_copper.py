import pytest

from backlit.generator.instance import Instance
from backlit.generator.rules import rules_text
from backlit.generator.rules.copper import spacing, track_width
from support import specs


@pytest.mark.parametrize("inner", [False, True])
@pytest.mark.parametrize(("current", "heating", "thickness"), [(1, 10, 0.035), (3, 10, 0.035), (5, 20, 0.07)])
def test_a_track_is_the_narrowest_that_carries_its_current(current, heating, thickness, inner):
    def carries(width):
        return (0.024 if inner else 0.048) * heating**0.44 * (width * thickness / 0.0254**2) ** 0.725

    width = track_width(current, heating, thickness, inner)
    assert carries(width - 0.05) < current <= carries(width)


@pytest.mark.parametrize(
    ("volts", "inner", "bare", "coated"),
    [(30, 0.05, 0.1, 0.05), (31, 0.1, 0.6, 0.13), (150, 0.2, 0.6, 0.2), (151, 0.2, 1.25, 0.4), (400, 0.25, 2.5, 0.8),
     (600, 0.5, 3.0, 1.1)],
)  # fmt: skip
def test_spacings_are_those_of_table_6_1(volts, inner, bare, coated):
    found = spacing(volts, inner=True), spacing(volts), spacing(volts, coated=True)
    assert found == pytest.approx((inner, bare, coated), abs=0.011)


def test_the_spec_changes_the_rules():
    def text(**layout):
        return rules_text(specs.variant("bd83a14efv-boost", {"layout": layout}), Instance("a"))

    asked = {
        "decoupling_distance": ("4.5 mm", "C_REG within 4.5 mm of the REG pin (BD83A14EFV-M PCB note 7)"),
        "setting_distance": ("7 mm", "R_ISET within 7 mm of the ISET pin (BD83A14EFV-M PCB note 13)"),
        "power_distance": ("33 mm", "side, within 33 mm"),
        "switch_length": ("12 mm", "length (max 12mm)"),
        "noise_clearance": ("0.8 mm", "clearance (min 0.8mm)"),
        "thermal_vias": (7, "via_count (min 7)"),
    }
    default, changed = text(), text(**{key: value for key, (value, _) in asked.items()})
    assert all(words in changed and words not in default for _, words in asked.values())
    assert "clearance (min 0.6mm)" in default and "clearance (min 0.6mm)" not in text(coated=True)
