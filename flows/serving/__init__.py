"""Running unattended: the schedule, the new-product trigger and the flows that they start."""

from ..runners import prefect_setup  # noqa: F401
