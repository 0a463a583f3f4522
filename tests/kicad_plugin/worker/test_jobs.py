import json
import queue
import sys

import pytest

from backlit.core import load_spec
from backlit.kicad_plugin.ui.link import Link
from backlit.kicad_plugin.worker import serve
from backlit.kicad_plugin.worker.form import read_form, starter_form
from support import EXAMPLES

EMPTY_SHEET = """(kicad_sch (version 20250114) (generator "eeschema") (uuid "5d7ad0a4-0c0c-4b8e-9c55-0f3a5a1f0001")
(paper "A4") (lib_symbols) (sheet_instances (path "/" (page "1"))))"""


def ask(job, **arguments):
    return json.loads(json.dumps(serve.answer(job, arguments), allow_nan=False))


def form(**changes):
    made = starter_form("backlight")
    made["values"] |= {"device": "BD83A14EFV-M", **{key.replace("__", "."): text for key, text in changes.items()}}
    return made


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def project(tmp_path):
    (tmp_path / "main.kicad_sch").write_text(EMPTY_SHEET)
    (tmp_path / "main.kicad_pro").write_text("{}")
    return str(tmp_path / "main.kicad_pro")


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_has_a_preview(path):
    shown = ask("preview", form=read_form(path))
    assert shown["verdict"]["status"] != "fail"
    words = {word[0] for word in shown["picture"]["words"]}
    assert {row["cells"][0] for row in shown["parts"]} <= words


def test_a_failure_comes_first_and_the_ranking_offers_a_choice():
    shown = ask("preview", form=form(leds__series="20"))
    assert shown["verdict"]["status"] == shown["checks"][0]["status"] == "fail"
    rows = ask("ranking", form=form())["rows"]
    assert rows[0]["cells"][0] == "1" and rows[-1]["cells"][0] == ""
    assert ask("preview", form=form(**rows[0]["choice"]))["label"] == rows[0]["cells"][1]


def test_a_closed_project_takes_the_driver_and_the_form_reopens_with_it(project, tmp_path):
    assert ask("add", form=form(leds__series="7"), project=project)["status"] == "pass"
    opened = ask("start", path=str(tmp_path))
    assert opened["form"]["values"]["leds.series"] == "7"
    assert [(each["name"], each["placed"]) for each in opened["drivers"]] == [("backlight", True)]
    assert opened["free_name"] == "backlight2"
    assert ask("open_path", path=opened["drivers"][0]["spec"])["project"] == project
    assert "up to date" in ask("add", form=opened["form"], project=project)["title"]


def test_nothing_is_written_without_consent_or_under_an_open_editor(project, tmp_path):
    before = files(tmp_path)
    assert "fails a check" in ask("add", form=form(leds__series="20"), project=project)["question"][1]
    assert files(tmp_path) == before
    ask("add", form=form(), project=project)
    (lock := tmp_path / "~main.kicad_sch.lck").touch()
    before, changed = files(tmp_path), form(leds__current="60")
    assert any("R_ISET" in line for line in ask("add", form=changed, project=project)["question"][2])
    assert ask("add", form=changed, project=project, agreed=True)["locks"] == [str(lock)]
    assert files(tmp_path) == before
    lock.unlink()
    assert ask("add", form=changed, project=project, agreed=True)["title"] == "Updated backlight."
    assert load_spec(tmp_path / "backlight.backlit.toml").leds.current == 0.06


def test_an_open_schematic_gets_a_sheet_to_paste_and_a_second_try_asks_first(project, tmp_path):
    (tmp_path / "~main.kicad_sch.lck").touch()
    assert ask("add", form=form(), project=project)["clipboard"].lstrip().startswith("(sheet")
    assert (tmp_path / "main.kicad_sch").read_text() == EMPTY_SHEET
    assert ask("settle", project=project, name="backlight") == {"placed": False}
    assert "save the schematic first" in ask("add", form=form(leds__series="7"), project=project)["question"][1]


def test_of_two_projects_in_a_folder_the_open_one_is_taken(project, tmp_path):
    (tmp_path / "a.kicad_pro").write_text("{}")
    assert "several projects" in ask("start", path=str(tmp_path))["note"]
    (tmp_path / "~main.kicad_sch.lck").touch()
    assert ask("start", path=str(tmp_path))["project"] == project


def test_a_damaged_kept_spec_is_named_and_the_window_still_opens(project, tmp_path):
    ask("add", form=form(), project=project)
    (tmp_path / "backlight.backlit.toml").write_text("[leds\n")
    opened = ask("start", path=project)
    assert "backlight.backlit.toml" in opened["note"] and opened["form"]["values"]["name"] == "backlight2"


def test_a_new_project_and_its_bom(tmp_path):
    alone = tmp_path / "alone"
    ask("bom", form=form(), project="", path=str(alone), format_name="csv", suffix="csv")
    project = ask("new_project", form=form(), parent=str(tmp_path))["project"]
    assert (tmp_path / "backlight/bom.csv").read_bytes() == (tmp_path / "alone.csv").read_bytes()
    export = {"form": form(), "project": project, "path": str(alone), "format_name": "lcsc", "suffix": "csv"}
    assert "exists" in ask("bom", **export)["question"][1]
    ask("bom", **export, agreed=True)
    assert b"LCSC Part Number" in (tmp_path / "alone.csv").read_bytes()
    assert "already" in ask("new_project", form=form(leds__series="7"), parent=str(tmp_path))["question"][1]


def test_a_saved_spec_reads_back_and_replaces_no_file_unasked(tmp_path):
    ask("save_spec", form=form(), path=str(tmp_path / "panel"))
    assert load_spec(tmp_path / "panel.toml").device == "BD83A14EFV-M"
    assert "exists" in ask("save_spec", form=form(), path=str(tmp_path / "panel"))["error"]


@pytest.mark.kicad
def test_check_finds_a_value_that_was_edited(tmp_path):
    project = ask("new_project", form=form(), parent=str(tmp_path))["project"]
    assert ask("check", form=form(), project=project)["status"] != "fail"
    value = next(row["cells"][2] for row in ask("preview", form=form())["parts"] if row["cells"][1] == "R_ISET")
    sheet = tmp_path / "backlight/backlight.kicad_sch"
    sheet.write_bytes(sheet.read_bytes().replace(f'"Value" "{value}"'.encode(), b'"Value" "1k"'))
    checked = ask("check", form=form(), project=project)
    assert checked["status"] == checked["rows"][0]["status"] == "fail"


def test_a_worker_that_dies_is_reported_and_replaced():
    events, answers = queue.Queue(), []
    link = Link({"python": sys.executable}, lambda *call: events.put(call), print)

    def next_answer():
        while not answers:
            function, *arguments = events.get(timeout=240)
            function(*arguments)
        return answers.pop()

    link.ask("start", answers.append, path="")
    link._process.kill()
    assert "worker process stopped" in next_answer()["error"]
    link.ask("start", answers.append, path="")
    assert next_answer()["form"]["values"]["name"] == "backlight"
    link.close()
    assert link._process.wait(240) == 0
