"""The sample that ships, with or without its streets."""

import dataclasses

from odmts.model.study import Study
from odmts.readers.study import load_study
from odmts.support.locations import SAMPLE_STUDY
from odmts.synthetic.sample_roads import generate_sample_roads


def load_sample(*, roads: bool = False) -> Study:
    """Reads the sample that ships with the package.

    Args:
        roads: Whether to add its synthetic streets, as the dashboard does. Vehicles then drive on those,
            in place of straight lines.

    Returns:
        The synthetic study of Ann Arbor and Ypsilanti, with the paper's settings.
    """
    study = load_study(SAMPLE_STUDY)
    return dataclasses.replace(study, roads=generate_sample_roads()) if roads else study
