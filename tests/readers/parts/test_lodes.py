import gzip
import re

import pytest

from odmts.readers.importing import import_files
from odmts.readers.parts.lodes import blocks
from odmts.readers.study import load_study
from tests.readers.small_files import flows, noticed, open_keys, problems_of, study_of

WORK, HOME, AWAY = "060014001001000", "060014001001001", "060750101001000"
CROSSWALK = f"""tabblk2020,cty,ctyname,blklatdd,blklondd
{WORK},06001,"Alameda County, CA",37.80,-122.27
{HOME},06001,"Alameda County, CA",37.85,-122.25
{AWAY},06075,"San Francisco County, CA",37.78,-122.41
"""
JOBS = f"w_geocode,h_geocode,S000,SE01,SE02,SE03\n{WORK},{HOME},6,2,0,4\n{WORK},{AWAY},8,0,8,0\n"
FILES = {"ca_od_main_JT00_2021.csv.gz": gzip.compress(JOBS.encode()), "ca_xwalk.csv": CROSSWALK}


def test_bands_become_classes_at_the_stated_share():
    study = study_of(FILES, {"job-share": "25%"})
    assert flows(study) == [(WORK, HOME, 0.5), (WORK, HOME, 1), (WORK, AWAY, 2)]
    assert list(study.trips["income_class"]) == ["low", "high", "middle"]
    assert noticed(study, "25% of jobs are taken to travel from work to home")
    assert flows(study_of(FILES, {"commute": "to-work"}))[0] == (HOME, WORK, 2)


@pytest.mark.parametrize("form", ["{}.0", '"{:,}"'])
@pytest.mark.parametrize("name", ["od.csv", "xwalk.csv"])
def test_block_codes_may_have_been_saved_as_numbers(name, form):
    files = {"od.csv": JOBS, "xwalk.csv": CROSSWALK}
    files[name] = re.sub(r"\d{15}", lambda code: form.format(int(code[0])), files[name])
    found = [(int(origin), int(end), riders) for origin, end, riders in flows(study_of(files))]
    assert found == [(int(WORK), int(HOME), 2), (int(WORK), int(HOME), 4), (int(WORK), int(AWAY), 8)]


def test_a_whole_state_needs_its_counties_chosen(monkeypatch):
    monkeypatch.setattr(blocks, "_BLOCKS_OF_A_LARGE_COUNTY", 2)
    assert open_keys(FILES) == ["counties"]
    study = study_of(FILES, {"counties": "alameda"})
    assert (len(study.stops), len(study.trips)) == (2, 2)
    assert noticed(study, "1 row (8 jobs) set aside: home or work is outside")
    assert len(study_of(FILES, {"counties": "06001; San Francisco County"}).trips) == 3
    assert "no county 'Marin'" in problems_of(FILES, {"counties": "Marin"})[0]


def test_blocks_snap_to_stops_where_there_are_any():
    stops = "stop_id,lat,lon\ndown,37.801,-122.27\nup,37.851,-122.25\n"
    assert flows(study_of(FILES | {"stops.csv": stops})) == [("down", "up", 2), ("down", "up", 4)]


def test_a_lost_zero_is_put_back_and_a_rounded_code_refused():
    study = study_of({"od.csv": JOBS.replace(WORK, WORK[1:]) + "Total,,14,2,8,4\n", "x.csv": CROSSWALK})
    assert flows(study) == flows(study_of(FILES))
    assert noticed(study, "2 codes in w_geocode had lost the leading zero")
    assert "has rounded" in problems_of({"od.csv": JOBS.replace(HOME, "6.0014E+13"), "x.csv": CROSSWALK})[0]


def test_missing_or_foreign_blocks_are_explained():
    assert "crosswalk" in problems_of({"od.csv": JOBS})[0]
    assert "LODES 8" in problems_of({"od.csv": JOBS, "x.csv": CROSSWALK.replace(WORK, WORK[:-1] + "9")})[0]


@pytest.mark.parametrize("places", ["ann_arbor_blocks_2020.csv", "ann_arbor_blocks_shapefile.zip"])
def test_the_raw_census_files_give_the_prepared_study(shared, places):
    demand = shared / "inputs/demand"
    study = import_files([demand / "ann_arbor_lodes_od_2021.csv", demand / places]).require_study()
    prepared = load_study(shared / "studies/ann_arbor_commutes")
    columns = ["origin", "destination", "income_class", "riders"]
    assert sorted(study.trips[columns].values.tolist()) == sorted(prepared.trips[columns].values.tolist())
    assert list(study.stops["stop_id"]) == list(prepared.stops["stop_id"])
    assert (study.stops["stop_lat"] - prepared.stops["stop_lat"]).abs().median() < 1e-3


HARTFORD, BRISTOL, SPRINGFIELD = "090035001001000", "090034051001000", "250138001001000"
NEW_ENGLAND = {
    "ct_od_aux_JT00_2021.csv": f"w_geocode,h_geocode,S000\n{HARTFORD},{SPRINGFIELD},3\n",
    "ct_od_main_JT00_2021.csv": f"w_geocode,h_geocode,S000\n{HARTFORD},{BRISTOL},5\n",
    "ct_xwalk.csv": "tabblk2020,cty,ctyname,blklatdd,blklondd\n"
    f'{HARTFORD},09110,"Capitol Planning Region, CT",41.76,-72.68\n'
    f'{BRISTOL},09140,"Naugatuck Valley Planning Region, CT",41.67,-72.94\n',
    "ma_xwalk.csv": f'tabblk2020,cty,ctyname,blklatdd,blklondd\n{SPRINGFIELD},25013,"Hampden County, MA",42.1,-72.59\n',
}


@pytest.mark.parametrize(
    ("counties", "homes"),
    [
        ("all", [BRISTOL, SPRINGFIELD]),
        ("Capitol; Hampden", [SPRINGFIELD]),
        ("09110; Naugatuck Valley", [BRISTOL]),
        ("09003", [BRISTOL]),
    ],
)
def test_main_and_aux_are_read_together_in_the_crosswalks_counties(counties, homes):
    study = study_of(NEW_ENGLAND, {"counties": counties})
    assert list(study.trips["destination"]) == homes
    assert not noticed(study, "Not used")


def test_aux_needs_the_other_states_blocks_and_other_years_are_not_added():
    assert noticed(study_of(NEW_ENGLAND | {"ma_xwalk.csv": None}), "Its workers live in other states")
    years = NEW_ENGLAND | {"ct_od_main_JT00_2020.csv": NEW_ENGLAND["ct_od_main_JT00_2021.csv"]}
    assert open_keys(years) == ["trips"]
    assert study_of(years, {"trips": "ct_od_main_JT00_2021.csv"}).trips["riders"].sum() == 8


ENDS = "37.8,-122.27,37.85,-122.25"


@pytest.mark.parametrize(
    ("files", "trips"),
    [
        (
            {
                "od.csv": f"w_geocode,h_geocode,S000,riders,o_lat,o_lon,d_lat,d_lon\n{WORK},{HOME},6,3,{ENDS}\n"
            },
            [("37.800 -122.270", "37.850 -122.250", 3)],
        ),
        (
            {"od.csv": f"w_geocode,h_geocode,S000,w_lat,w_lon,h_lat,h_lon\n{WORK},{HOME},6,{ENDS}\n"},
            [(WORK, HOME, 6)],
        ),
        ({"od.csv": f"w_geocode,h_geocode,riders\n{WORK},{HOME},3\n", "x.csv": CROSSWALK}, [(WORK, HOME, 3)]),
        (
            {"od.csv": f"w_tract,h_tract,S000\n{WORK[:11]},{AWAY[:11]},8\n", "x.csv": CROSSWALK},
            [(WORK[:11], AWAY[:11], 8)],
        ),
        (
            {
                "od.csv": JOBS,
                "tracts.csv": f"GEOID,lat,lon\n{WORK[:11]},37.8,-122.27\n{AWAY[:11]},37.78,-122.41\n",
            },
            [(WORK[:11], AWAY[:11], 8)],
        ),
    ],
    ids=["own riders and ends", "blocks joined on", "own riders", "summed to tracts", "placed by tracts"],
)
def test_tables_made_of_lodes_are_read_as_they_are(files, trips):
    study = study_of(files)
    assert flows(study) == trips
    assert study.stops.set_index("stop_id").loc[trips[0][0], "stop_lat"] < 37.83
