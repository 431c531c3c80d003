"""Times that carry a zone, moved to the shop's clock."""

from ...settings.inputs import InputSettings
from ..findings import Findings
from ..table import Coded
from .dates import at_local_midnight


def in_shop_time(cells: Coded, settings: InputSettings, place: str, findings: Findings) -> Coded:
    return cells if settings.date_format else at_local_midnight(cells, place, findings)
