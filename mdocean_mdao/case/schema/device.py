"""Keys of the device's shape."""

from .fields import Section, number


class Design(Section):
    """The twelve design variables. Bounds limit the optimiser only."""

    spar_diameter: float = number(6.0, "m", "Diameter of the spar's column", bounds=(6, 12))
    float_diameter: float = number(20.0, "m", "Outer diameter of the float", bounds=(10, 80))
    float_draft: float = number(3.2, "m", "Draft of the float's lowest point", bounds=(0.5, 20))
    spar_height: float = number(44.0, "m", "Height of the spar, keel to top", bounds=(20, 100))
    stroke: float = number(4.0, "m", "Travel of the float on the spar, each way", bounds=(0.5, 10))
    max_force: float = number(7e6, "N", "Force rating of the generator", bounds=(5e4, 3e7))
    max_power: float = number(286e3, "W", "Power rating of the generator", bounds=(1e4, 3e6))
    float_plate_thickness: float = number(
        0.014224, "m", "Thickness of the float's bottom", bounds=(0.00127, 0.0254)
    )
    spar_wall_thickness: float = number(
        0.0254, "m", "Thickness of the column's wall", bounds=(0.005, 0.0508)
    )
    damping_plate_thickness: float = number(
        0.0254, "m", "Thickness of the damping plate's steel", bounds=(0.00127, 0.0508)
    )
    float_stiffener_height: float = number(
        0.4064, "m", "Height of the float's stiffeners", bounds=(0.02, 3)
    )
    plate_stiffener_height: float = number(
        0.5588, "m", "Height of the plate's taller stiffeners", bounds=(0.05, 2)
    )


class Proportions(Section):
    """Dimensions that follow the design variables."""

    plate_diameter_ratio: float = number(5.0, None, "Plate diameter over spar diameter", gt=1)
    spar_draft_ratio: float = number(35 / 6, None, "Spar draft over spar diameter")
    plate_height_ratio: float = number(
        0.0254 / 6, None, "Plate's outside height over spar diameter"
    )
    float_height_ratio: float = number(5.2 / 3.2, None, "Float height over float draft", gt=1)
    float_rim_draft_ratio: float = number(
        2 / 3.2, None, "Draft at the float's rim over float draft", le=1
    )
    float_inner_diameter_ratio: float = number(
        6.5 / 6, None, "Diameter of the float's hole over spar diameter", ge=1
    )
    float_flat_fraction: float = number(
        0.0, None, "Share of the float's width that has a flat bottom", ge=0, le=0.999
    )
