"""Files to start from. Together the templates make a small synthetic study."""

import streamlit as st

from odmts.dashboard.ui.files.zips import zipped
from odmts.model.presets import AGENCY
from odmts.model.scenario import Scenario
from odmts.readers.stored.scenario_file import scenario_toml

TEMPLATES = {
    "stops.csv": """stop_id,stop_name,stop_lat,stop_lon,income_class
A,West End,42.280,-83.780,high
B,West Hub,42.279,-83.747,middle
C,East Hub,42.242,-83.615,low
D,East End,42.235,-83.590,low
""",
    "trips.csv": """origin,destination,riders,income_class,latent,alpha,car_minutes,transit_minutes,depart_minute
A,D,40,low,0,,,65,
D,B,55,low,0,,,50,
B,C,30,middle,1,,20,45,
C,A,12.5,high,1,1.8,,unserved,90
""",
    "hubs.csv": "stop_id\nB\nC\n",
    "travel.csv": """origin,destination,minutes,km
A,B,6,3.1
B,A,6,3.1
B,C,20,13
C,B,21,13
C,D,5,2.6
D,C,5,2.6
""",
    "scenario.toml": scenario_toml(AGENCY.applied_to(Scenario())),
}

_WHAT_TO_BRING = """
**You need**
- **Stops:** a GTFS feed, or a table of ids and coordinates.
- **Trips:** a table of origin, destination and riders, a log of rides, a survey, a matrix, trips by
  coordinates, or Census LODES with its crosswalk or blocks.

**You can add**
- **GTFS feeds**, one for each operator, for today's transit minutes and routes.
- **Income zones:** a map layer with incomes, or Census tables with their tracts' shapes.
- **Hubs.** Otherwise they are suggested.
- **Roads:** an OpenStreetMap extract (.osm.pbf), or your street centrelines.
- **A travel table** or matrix, in place of straight lines.
"""


def guide_and_templates() -> None:
    st.markdown(_WHAT_TO_BRING)
    with st.popover("Templates", icon=":material/download:"), st.container(horizontal=True, gap="xsmall"):
        for name, text in TEMPLATES.items():
            st.download_button(
                name, text, name, "text/csv" if ".csv" in name else "text/plain", on_click="ignore"
            )
        st.download_button(
            "All templates",
            lambda: zipped(TEMPLATES),
            "odmts_templates.zip",
            "application/zip",
            on_click="ignore",
        )
