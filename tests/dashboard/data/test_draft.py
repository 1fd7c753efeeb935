import pytest

from odmts.dashboard.data.draft import draft_of, reopen_draft, use_draft
from odmts.dashboard.data.templates import TEMPLATES
from odmts.dashboard.session.feed import FeedState
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.files.zips import zipped
from odmts.model.presets import AGENCY, preset_of
from odmts.readers.files.archives import File, file_in_memory
from odmts.support.errors import InputError
from tests.dashboard.shell import Shell
from tests.readers.gtfs.test_several_feeds import FILES, rail
from tests.readers.logs.small_logs import PEAK, log_text
from tests.readers.small_files import CLEAN, noticed, study_of


@pytest.fixture
def workspace():
    opened = Workspace.of(study_of(CLEAN))
    yield opened
    opened.pause(wait_seconds=120)


def test_the_templates_make_a_study_with_nothing_to_remark():
    study = study_of({"templates.zip": zipped(TEMPLATES)})
    assert (len(study.trips), study.hubs, study.notices) == (4, ("B", "C"), ())


def test_a_faulty_draft_cannot_replace_the_study_until_it_is_mended(workspace):
    study, draft = workspace.study, draft_of(workspace)
    draft.add(
        [file_in_memory("stops.csv", CLEAN["stops.csv"].encode()), file_in_memory("od.csv", b"o,d,n\n7,NA,1")]
    )
    with pytest.raises(InputError):
        use_draft(workspace)
    assert workspace.study is study

    draft.add([file_in_memory("od.csv", b"o,d,n\n007,NA,1")])
    use_draft(workspace)
    assert len(workspace.study.trips) == 1
    assert not draft_of(workspace).files
    reopen_draft(workspace)
    assert list(draft_of(workspace).files) == ["stops.csv", "od.csv"]


def test_adding_files_keeps_the_settings_and_the_feed(workspace):
    workspace.change(fare=4)
    workspace.state(FeedState).feed = feed = object()
    draft = draft_of(workspace)
    draft.add([file_in_memory("hubs.csv", b"stop_id\n007\n")])
    draft.add_to(workspace)
    use_draft(workspace)
    assert (workspace.hubs, workspace.scenario.fare, workspace.state(FeedState).feed) == (("007",), 4, feed)


@pytest.mark.parametrize(
    ("file", "name"), [("trips.csv", "New study"), ("Spring survey.csv", "Spring survey")]
)
def test_loose_files_are_named_by_the_trips_file_if_it_says_anything(file, name):
    assert study_of({"stops.csv": CLEAN["stops.csv"], file: CLEAN["trips.csv"]}).name == name


@pytest.mark.parametrize("same_stops", [True, False])
def test_the_page_warns_before_other_stops_drop_saved_work(workspace, same_stops):
    workspace.hub_sets["Mine"] = workspace.hubs
    files = CLEAN if same_stops else TEMPLATES
    draft_of(workspace).add(file_in_memory(name, text.encode()) for name, text in files.items())
    assert ("drops your saved" in Shell(workspace, "data").text("warning")) != same_stops
    use_draft(workspace)
    assert bool(workspace.hub_sets) == same_stops


def test_an_answer_reads_no_file_again_unless_it_is_about_reading(workspace):
    reads = []

    def watched(name, data):
        return File(name, len(data), lambda: reads.append(name) or data)

    draft = draft_of(workspace)
    draft.add(
        [watched("stops.csv", CLEAN["stops.csv"].encode("cp1252")), watched("rides.csv", log_text().encode())]
    )
    draft.result()
    reads.clear()
    for key, answer in PEAK.items():
        assert draft.result().study is None
        draft.answer(key, answer)
    study = draft.study()
    assert reads == []
    assert noticed(study, "is not Unicode")
    assert (study.scenario.horizon_hours, preset_of(study.scenario)) == (4, AGENCY)
    draft.answer("window", "06:00-09:00")
    assert (draft.study().scenario.horizon_hours, preset_of(draft.study().scenario)) == (3, AGENCY)
    draft.answer("encoding", "cp1251")
    assert draft.study().stops["stop_name"][0] == "Kцln Hbf"


def test_a_choice_of_rows_goes_with_the_column_that_it_named(workspace):
    draft = draft_of(workspace)
    draft.add(file_in_memory(name, text.encode()) for name, text in CLEAN.items())
    draft.answer("keep latent", ["0"])
    assert len(draft.study().trips) == 2
    draft.add([file_in_memory("trips.csv", b"origin,destination,riders\n007,NA,1")])
    assert len(draft.study().trips) == 1


def test_cancelled_reading_shows_the_current_study_until_it_is_taken_up_again(workspace):
    draft = draft_of(workspace)
    draft.add(file_in_memory(name, text.encode()) for name, text in CLEAN.items())
    draft.is_cancelled = True
    shell = Shell(workspace, "data")
    assert "In use:" in shell.text("markdown")
    assert not draft.is_read
    shell.widget("button", "Read the files").click()
    assert shell.run().widget("button", "Use this study")


def test_a_licence_and_a_readme_among_the_files_are_passed_over():
    assert len(study_of(CLEAN | {"LICENSE": "MIT", "README.md": "# Data"}).trips) == len(
        study_of(CLEAN).trips
    )


def test_a_timetables_window_is_urged_when_it_serves_few_and_becomes_the_period(workspace):
    draft = draft_of(workspace)
    files = FILES | {"rail.zip": zipped(rail("13:00:00,15:00:00,1800"))}
    files["small_town.csv"] = files.pop("od.csv")
    draft.add(
        file_in_memory(name, data if isinstance(data, bytes) else data.encode())
        for name, data in files.items()
    )
    assert [asked.key for asked in draft.result().questions if asked.is_urged] == ["window"]

    draft.answer("window", "13:00-14:30")
    study = draft.study()
    assert not any(asked.is_urged for asked in draft.result().questions)
    assert (study.name, study.period, study.scenario.horizon_hours) == ("Small Town", "13:00–14:30", 1.5)
    assert not noticed(study, "the window is")
