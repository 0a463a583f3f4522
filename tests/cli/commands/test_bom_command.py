import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from backlit.cli.app import app
from support.bom_sheets import rows, sheet, symbol, write


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "top.kicad_sch", symbol("R1", fields={"MPN": "X"}), sheet("A", "sub.kicad_sch"))
    write(tmp_path / "sub.kicad_sch", symbol({"A": "R2"}, fields={"MPN": "X"}))
    footprints = (f'(footprint "x" (at 1 2) (property "Reference" "{name}"))' for name in ("R1", "R2"))
    Path("top.kicad_pcb").write_text(f"(kicad_pcb {' '.join(footprints)})")


def bom(*arguments, source="top.kicad_sch"):
    return CliRunner().invoke(app, ["bom", source, *arguments], catch_exceptions=False)


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("format_name", "name"),
    [("xlsx", "b.xlsx"), ("json", "b.json"), ("lcsc", "b.xlsx")]
    + [(each, "b.csv") for each in ("csv", "jlcpcb", "lcsc", "digikey", "mouser", "pcbway")],
)
def test_every_format_is_written_and_may_replace_itself(format_name, name):
    assert f"Wrote {name}" in bom("--format", format_name, "-o", name).output
    first = files()
    assert bom("--format", format_name, "-o", name).exit_code == 0
    assert files() == first
    assert ("b-cpl.csv" in first) == (format_name == "jlcpcb")


def test_the_suffix_gives_the_format():
    bom("-o", "new/b.XLSX", "--boards", "7", "--spares", "2,5%")
    sheet = openpyxl.load_workbook("new/b.XLSX").active
    assert (sheet["B2"].value, sheet["B3"].value) == (7, 0.025)


def test_standard_output():
    assert json.loads(bom("--json", "--boards", "3").stdout)["lines"][0]["order_quantity"] == 6
    assert rows(bom("-o", "-").stdout_bytes)[0]["References"] == "R1,R2"


def test_as_a_generator_in_the_bom_tool(tmp_path):
    component = '<comp ref="R7"><value>1k</value><fields><field name="manf#">UNSAVED</field></fields></comp>'
    source = f"<design><source>{tmp_path / 'top.kicad_sch'}</source></design>"
    Path("top.xml").write_text(f'<export version="E">{source}<components>{component}</components></export>')
    assert bom("-o", "top.v2", source="top.xml").exit_code == 0
    assert [(row["References"], row["MPN"]) for row in rows(files()["top.v2.csv"])] == [("R7", "UNSAVED")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o top.kicad_sch --force", "name of a KiCad file"),
        ("-o sub.kicad_sch --force", "name of a KiCad file"),
        ("-o link.csv --force", "name of a KiCad file"),
        ("-o prices.csv --catalog prices.csv --force", "the BOM is made from"),
        ("-o prices.csv", "is not a BOM"),
        ("-o x.csv --format jlcpcb", "x-cpl.csv exists and is not a BOM"),
        ("-o .", "is not a file"),
        ("-o prices.csv/x.csv", "Cannot write"),
        ("--format xlsx", "cannot be printed"),
        ("--format xlsx -o x.csv", "End the name in .xlsx"),
        ("--json --format lcsc", "different things"),
        ("--boards 0", "--boards"),
        ("--spares nan", "not a percentage"),
        ("--spares 0.05", "Write 5% or 0.05%"),
        ("--catalog none.csv -o x.csv", "Cannot read none.csv"),
    ],
)
def test_refusals_change_nothing(arguments, message):
    Path("prices.csv").write_text("MPN,Price\nX,1\n")
    Path("x-cpl.csv").write_text("my notes")
    Path("link.csv").symlink_to("top.kicad_pcb")
    before = files()
    result = bom(*arguments.split())
    assert (result.exit_code, files()) == (2, before)
    assert message in result.output


def test_force_replaces_another_file():
    Path("b.csv").write_text("my notes")
    assert bom("-o", "b.csv", "--force").exit_code == 0
    assert rows(files()["b.csv"])[0]["MPN"] == "X"
    assert files()["b.backup-1.csv"] == b"my notes"


def test_a_small_percentage_with_its_sign_is_taken():
    assert json.loads(bom("--json", "--spares", "0.5%").stdout)["spares"] == 0.005


def test_an_edited_placement_file_is_kept_each_time():
    def run():
        return bom("--format", "jlcpcb", "-o", "b.csv").output

    run()
    for number in (1, 2):
        Path("b-cpl.csv").write_bytes(edited := files()["b-cpl.csv"].replace(b"Top,0", b"Top,%d" % (90 * number)))
        assert f"kept as b-cpl.backup-{number}.csv" in run()
        assert files()[f"b-cpl.backup-{number}.csv"] == edited != files()["b-cpl.csv"]
    assert "kept as" not in run()
    assert len([name for name in files() if "backup" in name]) == 2


def test_a_workbook_with_a_sheet_of_the_users_is_kept():
    bom("-o", "b.xlsx")
    book = openpyxl.load_workbook("b.xlsx")
    book.create_sheet("Quotes")
    book.save("b.xlsx")
    assert "kept as b.backup-1.xlsx" in bom("-o", "b.xlsx").output
    assert "Quotes" in openpyxl.load_workbook("b.backup-1.xlsx").sheetnames


def test_only_a_file_known_to_be_unedited_goes_without_a_backup():
    for boards in "123":
        bom("-o", "b.csv", "--boards", boards)
    Path(".backlit-bom.json").write_text("[damaged")
    bom("-o", "b.csv", "--boards", "3")
    assert not [name for name in files() if "backup" in name]
    assert "kept as b.backup-1.csv" in bom("-o", "b.csv").output


def test_a_bad_schematic_leaves_the_old_bom():
    bom("-o", "b.csv")
    Path("sub.kicad_sch").unlink()
    before = files()
    result = bom("-o", "b.csv")
    assert (result.exit_code, files()) == (2, before)
    assert "sub.kicad_sch is missing" in result.output
