"""One road, worked by hand: west (km 0), shop (km 1), farm (km 5), east (km 10), at 30 km/h.

With θ = 0 every weight is in dollars. Shuttles cost $1 a km and each bus leg $10; buses wait 5 minutes.
"""

import pandas as pd

from odmts.model.scenario import Scenario
from odmts.model.study import Study

KM = {"west": 0, "shop": 1, "farm": 5, "east": 10}


def road_study(*trips, **settings):
    """Each trip is origin, destination, riders, class and whether they drive today."""
    stops = pd.DataFrame({"stop_id": list(KM), "stop_lat": 42.0, "stop_lon": [km / 82 for km in KM.values()]})
    stops["stop_name"] = ["<b>West</b> & 1st", "=1+1", "Köln Hbf", "*x* $5 $6"]
    links = [(a, b, 2.0 * abs(KM[a] - KM[b]), 1.0 * abs(KM[a] - KM[b])) for a in KM for b in KM if a != b]
    usual = {"theta": 0, "distance_unit": "km", "shuttle_cost": 1, "buses_per_hour": 6, "horizon_hours": 1}
    return Study(
        stops,
        pd.DataFrame(trips, columns=["origin", "destination", "riders", "income_class", "latent"]),
        ("west", "east"),
        pd.DataFrame(links, columns=["origin", "destination", "minutes", "km"]),
        Scenario(**usual | {"bus_cost": 1 / 6} | settings),
    )
