"""Every setting of the model, with its unit, range, default and help."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from odmts.model import settings as kinds
from odmts.model import value_of_time
from odmts.model.given_legs import (
    LEAST_PER_HOUR,
    MOST_PER_HOUR,
    BackboneLeg,
    FixedFrequency,
    Leg,
    parse_backbone,
    parse_fixed_frequencies,
)
from odmts.model.labels import FeedDetails, LineName, parse_feed_details, parse_line_names
from odmts.model.ranges import Ranges, parse_ranges
from odmts.model.settings import (
    ClassTable,
    Group,
    PerMile,
    StudyData,
    TravelSource,
    declare,
)

PAPER_ALPHA = ClassTable({"middle": 2.0, "high": 1.5})
PAPER_LATENT_SHARE = ClassTable({"low": 0.0, "middle": 0.25, "high": 0.5})


def _co2_factor(grams_a_mile: float, vehicle: str, miles_a_gallon: str) -> Any:
    return declare(
        PerMile(grams_a_mile),
        f"CO₂ of a {vehicle}",
        f"At the tailpipe. The default is the EPA's 8,887 g a gallon of gasoline, over {miles_a_gallon} miles a "
        "gallon, the US average of the Alternative Fuels Data Center.",
        unit="g/{unit}",
        most=1e6,
        step=10.0,
        distance_power=-1,
        group=Group.OWN_CONTROL,
        reports_only=True,
    )


@dataclass(frozen=True, kw_only=True)
class ScenarioFields:
    """The fields of `Scenario`, in the order of files and controls. It is `Scenario` that checks them."""

    theta: float = declare(
        0.001,
        "Value of riders' time (θ)",
        "Weighs riders' seconds against the agency's dollars: an hour is worth 3600·θ/(1−θ) dollars.",
        most=1,
        slider=(0.0001, 0.05),
        group=Group.MAIN,
        step=0.0001,
        log_scale=True,
        extra_steps=(0.0, 1.0),
        sweep_range=(0.0005, 0.008),
        wording=value_of_time.theta_words,
        remark=value_of_time.hourly_words,
    )
    distance_unit: str = declare(
        "mi",
        "Distance unit",
        "The unit of costs, speed and distances.",
        kinds.text,
        choices={"mi": "Miles", "km": "Kilometres"},
        group=Group.TRAVEL,
    )
    shuttle_cost: float = declare(
        PerMile(1.61),
        "Shuttle cost",
        "What it costs to carry one rider by shuttle, over the direct distance. Calibrating sets it to the whole "
        "fleet's cost, with pooling, empty driving and idle time.",
        unit="$/{unit}",
        most=1e6,
        slider=(0.25, 5),
        coarse_up_to=15,
        distance_power=-1,
        group=Group.MAIN,
        sweep_range=(1, 6),
    )
    bus_cost: float = declare(
        PerMile(5.44),
        "Bus cost",
        "What one bus costs to run.",
        unit="$/{unit}",
        most=1e6,
        slider=(1, 15),
        coarse_up_to=40,
        distance_power=-1,
        group=Group.SERVICE,
        sweep_range=(4, 16),
    )
    buses_per_hour: float = declare(
        4.0,
        "Bus frequency",
        "Buses on each open leg. Riders wait half the headway at every leg.",
        unit="an hour",
        least=LEAST_PER_HOUR,
        most=MOST_PER_HOUR,
        slider=(1, 12),
        group=Group.SERVICE,
        unless="frequencies",
        step=1.0,
        sweep_range=(2, 10),
    )
    frequencies: tuple[float, ...] = declare(
        (),
        "A frequency for each leg",
        "Each open leg runs at one of these, in place of the one bus frequency. With two or more, the design is "
        "tuned from the best at each, and is not proven best.",
        kinds.numbers,
        unit="an hour",
        least=LEAST_PER_HOUR,
        most=MOST_PER_HOUR,
        suggestions=(2, 3, 4, 6, 8, 12),
        position=1,
        group=Group.SERVICE,
    )
    fit_seats: bool = declare(
        False,
        "Add buses until riders fit",
        "Crowded legs get more buses, and so do the legs that bring those back. A design that needs none keeps "
        "its proof.",
        kinds.flag,
        group=Group.SERVICE,
        position=2,
    )
    most_buses_per_hour: float = declare(
        12.0,
        "Highest frequency",
        "The most buses that a crowded leg gets, unless each leg has its own list of frequencies. The default, a bus "
        "every 5 minutes, is assumed.",
        unit="an hour",
        least=LEAST_PER_HOUR,
        most=MOST_PER_HOUR,
        slider=(4, 30),
        step=1.0,
        group=Group.SERVICE,
        position=2,
        only_when=("fit_seats", True),
        unless="frequencies",
        sweep_range=(4, 12),
    )
    most_load_share: float = declare(
        1.0,
        "Fullest load",
        "A leg is crowded when its riders in the period fill more than this share of its seats. Less than all leaves "
        "room for peaks. Calibrating lowers it if full buses delay riders.",
        least=0.05,
        most=1,
        slider=(0.4, 1),
        step=0.05,
        group=Group.SERVICE,
        position=2,
        only_when=("fit_seats", True),
        is_share=True,
        sweep_range=(0.6, 1),
    )
    horizon_hours: float = declare(
        4.0,
        "Planning period",
        "The length of the period that the trips cover.",
        unit="hours",
        least=0.01,
        most=8784,
        slider=(1, 24),
        group=Group.SERVICE,
        step=1.0,
        sweep_range=(2, 10),
    )
    fare: float = declare(
        2.5,
        "Fare",
        "The flat fare for a trip.",
        unit="$",
        most=1e6,
        slider=(0, 10),
        group=Group.SERVICE,
        sweep_range=(0, 4),
    )
    ridership: float = declare(
        1.0,
        "Ridership",
        "Multiplies the riders of every trip.",
        unit="×",
        least=1e-6,
        most=1e6,
        slider=(0.25, 5),
        group=Group.RIDERS,
        position=-2,
        sweep_range=(0.5, 2.5),
    )
    speed: float = declare(
        PerMile(18.6),
        "Speed",
        "The speed of buses, shuttles and cars when the study has no roads or travel table.",
        unit="{unit}/h",
        least=0.1,
        most=1000,
        slider=(5, 60),
        distance_power=1,
        group=Group.TRAVEL,
        travel_source=TravelSource.STRAIGHT_LINES,
        sweep_range=(10, 50),
    )
    detour: float = declare(
        1.3,
        "Detour",
        "Road distance over straight-line distance when the study has no roads or travel table.",
        unit="×",
        least=1,
        most=10,
        slider=(1, 2),
        group=Group.TRAVEL,
        travel_source=TravelSource.STRAIGHT_LINES,
    )
    congestion: float = declare(
        1.25,
        "Congestion",
        "Multiplies the free-flow minutes of buses, shuttles and cars on the study's roads. 1 is empty roads and "
        "green lights. The default is assumed.",
        unit="×",
        least=0.1,
        most=10,
        slider=(1, 3),
        step=0.05,
        group=Group.TRAVEL,
        travel_source=TravelSource.ROADS,
        sweep_range=(1, 2),
    )
    shuttle_between_hubs: bool = declare(
        True,
        "Shuttles between hubs",
        "When off, a trip that starts or ends at a hub boards or alights there, or rides direct.",
        kinds.flag,
        group=Group.TRAVEL,
    )
    hubs: tuple[str, ...] | None = declare(
        None,
        "Hubs",
        "Stops that bus legs may join. Unset means the study's hubs.",
        kinds.optional_stop_ids,
        group=Group.OWN_CONTROL,
    )
    alpha: Mapping[str, float] = declare(
        PAPER_ALPHA,
        "Tolerance (α)",
        "Per class: drivers switch if the trip takes at most this many times driving.",
        kinds.class_table,
        unit="× driving",
        most=1e6,
        slider=(0.5, 5),
        group=Group.MAIN,
        other_classes="other_alpha",
        drivers_only=True,
        sweep_range=(1, 3),
    )
    other_alpha: float = declare(
        2.0,
        "Tolerance of other classes",
        "α for a class that has none.",
        unit="× driving",
        most=1e6,
        group=Group.RIDERS,
        step=0.1,
        sweep_range=(1, 3),
    )
    latent_share: Mapping[str, float] = declare(
        PAPER_LATENT_SHARE,
        "Share who drive today",
        "Per class: the latent share of riders, for trips with no latent flag. Other classes have none.",
        kinds.class_table,
        most=1,
        slider=(0, 1),
        group=Group.RIDERS,
        position=-1,
        other_classes=0.0,
        replaced_by=StudyData.LATENT_FLAGS,
        is_share=True,
    )
    adoption_rule: str = declare(
        "minutes",
        "Adoption rule",
        "Drivers compare minutes, or, in the earlier model, weighted cost, paying half the shuttle and no fare.",
        kinds.text,
        choices={"minutes": "Minutes", "weighted_cost": "Weighted cost"},
        group=Group.RIDERS,
    )
    car_cost: float = declare(
        PerMile(0.6),
        "Car cost",
        "What driving costs a rider. Only the weighted-cost rule uses it.",
        unit="$/{unit}",
        most=1e6,
        slider=(0, 3),
        distance_power=-1,
        group=Group.RIDERS,
        only_when=("adoption_rule", "weighted_cost"),
    )
    access_test: bool = declare(
        False,
        "Access test",
        "Lets riders of the access class with long trips today refuse a route that is too slow.",
        kinds.flag,
        group=Group.RIDERS,
    )
    access_class: str = declare(
        "low",
        "Access class",
        "The class that the access test looks at.",
        kinds.class_name,
        group=Group.RIDERS,
        only_when=("access_test", True),
    )
    access_minutes: float = declare(
        40.0,
        "Long trip",
        "A trip is long above this time on today's transit.",
        unit="min",
        slider=(10, 120),
        group=Group.RIDERS,
        only_when=("access_test", True),
    )
    access_alpha: float = declare(
        4.0,
        "Access tolerance",
        "α of long trips in the access test.",
        unit="× driving",
        most=1e6,
        slider=(1, 8),
        group=Group.RIDERS,
        only_when=("access_test", True),
    )
    max_transfers: Mapping[str, float] = declare(
        ClassTable(),
        "Most transfers",
        "Per class: drivers refuse a route with more changes of vehicle. Other classes have no limit.",
        kinds.class_table,
        most=100,
        slider=(0, 5),
        group=Group.CONSTRAINTS,
        position=2,
        drivers_only=True,
        step=1.0,
        sweep_range=(0, 4),
    )
    shuttle_wait_minutes: float = declare(
        0.0,
        "Shuttle wait",
        "The wait before each shuttle ride. Calibrating adds the time lost to stops and detours.",
        unit="min",
        most=1440,
        slider=(0, 20),
        group=Group.SERVICE,
        position=4,
    )
    shuttle_cost_per_hour: float = declare(
        0.0,
        "Shuttle cost by time",
        "Added to the cost by distance, for the time a rider is on board.",
        unit="$/h",
        most=1e6,
        slider=(0, 100),
        group=Group.SERVICE,
        position=3,
    )
    bus_cost_per_hour: float = declare(
        0.0,
        "Bus cost by time",
        "Added to the cost by distance, for the time a bus is moving.",
        unit="$/h",
        most=1e6,
        slider=(0, 200),
        group=Group.SERVICE,
        position=3,
    )
    bus_budget: float | None = declare(
        None,
        "Bus budget",
        "The most that open legs may cost.",
        kinds.optional_number,
        unit="$ a period",
        most=1e12,
        group=Group.CONSTRAINTS,
        position=-1,
        step=100.0,
        sweep_range=(0, 4000),
        switch_label="Cap bus spending",
        switched_on_at=lambda design: math.ceil(design.bus_dollars),
    )
    forced_legs: tuple[Leg, ...] = declare(
        (), "Forced legs", "Bus legs that must be open.", kinds.legs, group=Group.OWN_CONTROL
    )
    forbidden_legs: tuple[Leg, ...] = declare(
        (), "Forbidden legs", "Bus legs that must stay shut.", kinds.legs, group=Group.OWN_CONTROL
    )
    fixed_frequencies: tuple[FixedFrequency, ...] = declare(
        (),
        "Fixed frequencies",
        "Bus legs that must be open, each at its own buses an hour.",
        parse_fixed_frequencies,
        least=LEAST_PER_HOUR,
        most=MOST_PER_HOUR,
        group=Group.OWN_CONTROL,
    )
    backbone: tuple[BackboneLeg, ...] = declare(
        (),
        "Backbone",
        "Existing legs: always open, free to open, outside the balance rule.",
        parse_backbone,
        most=1440,
        group=Group.OWN_CONTROL,
    )
    bus_seats: float = declare(
        50.0,
        "Seats per bus",
        "Flags crowded legs, and limits simulated buses. It changes the design only where buses are added until riders "
        "fit.",
        least=1,
        slider=(10, 150),
        group=Group.FLEET,
        reports_only=True,
        step=1.0,
    )
    layover_share: float = declare(
        0.15,
        "Layover",
        "Recovery time as a share of running time, for the bus count.",
        most=5,
        slider=(0, 0.5),
        group=Group.FLEET,
        reports_only=True,
        is_share=True,
    )
    shuttle_busy_share: float = declare(
        0.6,
        "Shuttle time with a rider",
        "The share of a shuttle's hours spent carrying someone, for the rule of thumb in the fleet table of the "
        "workbook and CSV files. The simulation does not use it.",
        least=0.01,
        most=1,
        group=Group.FILES_ONLY,
        reports_only=True,
        is_share=True,
    )
    shuttle_seats: float = declare(
        6.0,
        "Seats per shuttle",
        "The most riders in a simulated shuttle at once. The default, a minivan's, is assumed.",
        kinds.whole_number,
        least=1,
        most=100,
        slider=(1, 16),
        step=1.0,
        group=Group.FLEET,
        reports_only=True,
    )
    stop_minutes: float = declare(
        0.5,
        "Time at a stop",
        "How long a simulated shuttle stands where anyone boards or alights. The default is assumed.",
        unit="min",
        most=60,
        slider=(0, 5),
        step=0.25,
        group=Group.FLEET,
        reports_only=True,
    )
    max_wait_minutes: float = declare(
        10.0,
        "Longest shuttle wait",
        "A simulated ride that cannot be picked up this soon is refused. The default is assumed.",
        unit="min",
        most=240,
        slider=(2, 40),
        step=1.0,
        group=Group.FLEET,
        reports_only=True,
    )
    max_delay_minutes: float = declare(
        5.0,
        "Longest pooling delay",
        "A simulated ride takes at most 1.5 times its direct minutes, plus this. The default is assumed.",
        unit="min",
        most=240,
        slider=(0, 20),
        step=1.0,
        group=Group.FLEET,
        reports_only=True,
    )
    peak_ratio: float = declare(
        1.0,
        "Peak",
        "Departures in the middle of the simulated period over their average, for trips with no depart_minute. "
        "The default, an even flow, is assumed.",
        unit="×",
        least=1,
        most=10,
        slider=(1, 3),
        step=0.1,
        group=Group.FLEET,
        reports_only=True,
    )
    target_served_share: float = declare(
        0.99,
        "Rides to serve",
        "The fleet is the smallest found that serves this share of shuttle rides. The default is assumed.",
        least=0.01,
        most=1,
        slider=(0.8, 1),
        step=0.005,
        group=Group.FLEET,
        reports_only=True,
        is_share=True,
    )
    shuttle_service_hour_cost: float = declare(
        76.88,
        "Shuttle hour in service",
        "What a simulated shuttle costs, busy or not. The default is the US median for demand response, from a "
        "summary of the 2024 National Transit Database.",
        unit="$/h",
        most=1e6,
        slider=(20, 200),
        step=2.0,
        group=Group.FLEET,
        reports_only=True,
    )
    bus_service_hour_cost: float = declare(
        138.91,
        "Bus hour in service",
        "What a simulated bus costs, layovers included. The default is that of TheRide, Ann Arbor, in the 2024 "
        "National Transit Database.",
        unit="$/h",
        most=1e6,
        slider=(50, 300),
        step=5.0,
        group=Group.FLEET,
        reports_only=True,
    )
    walk_minutes: float = declare(
        0.0,
        "Longest walk",
        "Riders this close to a hub, or to their destination, walk and are offered no shuttle. 0 means no walking.",
        unit="min",
        most=120,
        slider=(0, 15),
        step=0.5,
        group=Group.RIDERS,
        position=-1,
    )
    service_hours_per_day: float = declare(
        12.0,
        "Service hours",
        "The hours that the service runs on a day, for yearly figures. The default is the paper's.",
        unit="a day",
        least=0.01,
        most=24,
        slider=(4, 24),
        step=0.5,
        group=Group.YEAR,
        reports_only=True,
    )
    service_days_per_year: float = declare(
        260.0,
        "Service days",
        "The days that it runs in a year, with a quiet day counted as part of one. The default is the paper's.",
        unit="a year",
        least=1,
        most=366,
        slider=(150, 365),
        step=5.0,
        group=Group.YEAR,
        reports_only=True,
    )
    average_hour_ratio: float = declare(
        1.0,
        "Average hour against this period",
        "Riders, service and cost in the average service hour, over those in an hour of the planning period. "
        "Below 1 if the period is a peak. The default is the paper's.",
        unit="×",
        least=0.01,
        most=100,
        slider=(0.2, 2),
        step=0.05,
        group=Group.YEAR,
        reports_only=True,
    )
    parking_minutes: float = declare(
        0.0,
        "Time to park",
        "Finding a space and walking from it. It is added to the minutes by car, before α multiplies them.",
        unit="min",
        most=1440,
        slider=(0, 15),
        step=0.5,
        group=Group.RIDERS,
        position=-4,
        sweep_range=(0, 8),
    )
    alpha_spread: float = declare(
        0.0,
        "How much drivers differ",
        "Splits each trip's drivers into fifths, whose tolerances have α as their median and this as the standard "
        "deviation of their logarithm. At 0 they all switch, or none do.",
        most=3,
        slider=(0, 1),
        step=0.05,
        group=Group.RIDERS,
        position=-4,
        sweep_range=(0, 0.6),
    )
    new_rider_value: float = declare(
        0.0,
        "Worth of a new rider",
        "What the agency would pay for each trip won from a car. It steers the design and is no revenue. At 0, "
        "a driver who costs more than the fare is a loss, and the best design turns such drivers away.",
        unit="$",
        most=1e6,
        slider=(0, 30),
        step=0.5,
        group=Group.RIDERS,
        position=-4,
        sweep_range=(0, 20),
    )
    line_names: tuple[LineName, ...] = declare(
        (),
        "Line names",
        "Each has a name, the stops of the line's round trip, and perhaps a colour. Other lines are numbered.",
        parse_line_names,
        group=Group.OWN_CONTROL,
        is_label=True,
    )
    gtfs: FeedDetails = declare(  # noqa: RUF009
        FeedDetails(),
        "GTFS feed",
        "A table of the feed's agency, website, time_zone, first_day, last_day and start_time.",
        parse_feed_details,
        group=Group.OWN_CONTROL,
        is_label=True,
    )
    yearly_cost_today: float | None = declare(
        None,
        "Today's operating cost",
        "What the service that the design would replace costs to run, before fares. Unset means the timetable's "
        "vehicle-hours at the cost of a bus hour in service.",
        kinds.optional_number,
        unit="$ a year",
        most=1e12,
        group=Group.OWN_CONTROL,
        reports_only=True,
    )
    car_co2: float = _co2_factor(367, "car", "a car's 24.2")
    shuttle_co2: float = _co2_factor(508, "shuttle", "a van's 17.5")
    bus_co2: float = _co2_factor(2726, "bus", "a transit bus's 3.26")
    bus_speed_today: float = declare(
        PerMile(12.5),
        "Speed of today's buses",
        "Turns the timetable's vehicle-hours into a distance, for CO₂. The default is TheRide's cost an hour over its "
        "cost a mile, in the 2024 National Transit Database.",
        unit="{unit}/h",
        least=0.1,
        most=1000,
        step=0.5,
        distance_power=1,
        group=Group.OWN_CONTROL,
        reports_only=True,
    )
    equity_minutes: float = declare(
        5.0,
        "Change that counts",
        "In the equity analysis, a rider gains or loses if the trip changes by more than this. The default is assumed.",
        unit="min",
        most=1440,
        step=1.0,
        group=Group.OWN_CONTROL,
        reports_only=True,
    )
    equity_threshold: float = declare(
        10.0,
        "Agency's threshold",
        "How far a group's share of the losses may be above its share of riders, or its share of the gains below it. "
        "The default is assumed: use your agency's own.",
        unit="% points",
        most=100,
        step=1.0,
        group=Group.OWN_CONTROL,
        reports_only=True,
    )
    home_end: str = declare(
        "destination",
        "Riders live at the trip's",
        "The end of a trip that places its riders in a zone and on the equity map: the destination in the evening, "
        "the origin in the morning.",
        kinds.text,
        choices={"destination": "Destination", "origin": "Origin"},
        group=Group.OWN_CONTROL,
        reports_only=True,
    )
    ranges: Ranges = declare(  # noqa: RUF009
        Ranges(),
        "Ranges of assumptions",
        "For each uncertain input, how far down and up it may lie from its setting. The defaults are assumed.",
        parse_ranges,
        group=Group.OWN_CONTROL,
        reports_only=True,
    )
