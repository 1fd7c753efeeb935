import dataclasses

from odmts.readers.stored.study_writer import write_study
from odmts.readers.study import load_study
from tests.readers.roads.small_town import extract
from tests.readers.small_files import study_of

# A hundredth of a degree is 0.69 mi to the north, and here 0.51 mi to the east.
PLACES = [
    (42.29, -83.74),
    (42.30, -83.74),
    (42.3001, -83.74),
    (42.28, -83.75),
    (42.29, -83.70),
    (42.28, -83.76),
]
BLOCKS = [f"26161400100100{number}" for number in range(len(PLACES))]
FILES = {
    "stops.csv": "stop_id,stop_lat,stop_lon\n"
    + "".join(f"{block},{lat},{lon}\n" for block, (lat, lon) in zip(BLOCKS, PLACES, strict=True)),
    "trips.csv": f"origin,destination,riders\n{BLOCKS[0]},{BLOCKS[1]},1\n",
    "hubs.csv": f"stop_id\n{BLOCKS[2]}\n",
}


def names(study):
    return study.stops["stop_name"].tolist()


def test_blocks_are_named_by_where_they_lie_and_hubs_come_first():
    assert names(study_of(FILES)) == [
        "North 0.1 mi",
        "North 0.7 mi (2)",
        "North 0.7 mi",
        "South-west 0.9 mi",
        "East 2.0 mi",
        "South-west 1.2 mi",
    ]
    assert names(study_of(FILES | {"scenario.toml": 'distance_unit = "km"'}))[4] == "East 3.3 km"


def test_a_crosswalk_gives_the_town():
    towns = ['"Ann Arbor city, MI",x'] * 3 + [
        ',"Scio charter township (Washtenaw, MI)"',
        ",",
        '"Saline CDP, MI",',
    ]
    rows = (
        f"{block},{town},{lat},{lon}\n" for block, town, (lat, lon) in zip(BLOCKS, towns, PLACES, strict=True)
    )
    files = {
        "xwalk.csv": "tabblk2020,stplcname,ctycsubname,blklatdd,blklondd\n" + "".join(rows),
        "od.csv": f"w_geocode,h_geocode,S000\n{BLOCKS[0]},{BLOCKS[1]},1\n",
    }
    found = names(study_of(files))
    assert found[0] == "Ann Arbor S 0.7 mi"
    assert found[3:] == ["Scio Township N 0.1 mi", "East 2.0 mi", "Saline N 0.1 mi"]


def test_roads_added_later_rename_all_but_what_the_user_named():
    study = study_of(FILES)
    study = dataclasses.replace(study, stops=study.stops.replace({"North 0.1 mi": "Transit centre"}))
    found = names(study_of({"town.osm": extract()}, onto=study))
    assert (found[0], found[2], found[4]) == ("Transit centre", "William St & Fifth Ave", "East 2.0 mi")


def test_stops_placed_on_a_grid_are_named_too():
    trips = "origin_lat,origin_lon,destination_lat,destination_lon,riders\n42.28,-83.75,42.3,-83.75,5\n"
    assert names(study_of({"trips.csv": trips})) == ["South 0.7 mi", "North 0.7 mi"]
    on_roads = study_of({"trips.csv": trips, "town.osm": extract()})
    assert names(on_roads) == ["Huron St & Main St", "William St & Main St"]


def test_a_saved_study_keeps_the_names_that_it_was_saved_with(tmp_path):
    study = study_of(FILES)
    write_study(dataclasses.replace(study, stops=study.stops.assign(stop_name="")), tmp_path)
    assert names(load_study(tmp_path)) == BLOCKS
