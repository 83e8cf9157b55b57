"""Keys of the moorings."""

from .fields import Section, number


class Mooring(Section):
    """The moorings."""

    fairlead_depth: float = number(10.0, "m", "Depth at which the legs meet the column", ge=0)
