"""What the structure's checks compute, and their constraints."""

from ..core.variables import Variable, declare, margin

declare(
    fos_float=Variable(None, "Safety factor of the float's bottom against yield"),
    fos_spar=Variable(None, "Safety factor of the column against yield and overall buckling"),
    fos_spar_local=Variable(None, "Safety factor of the column's wall against buckling"),
    fos_plate=Variable(None, "Safety factor of the damping plate against yield"),
    fos_float_ultimate=Variable(None, "Safety factor of the float's panels against collapse"),
    fos_plate_ultimate=Variable(None, "Safety factor of the plate's panels against collapse"),
    slenderness_float=Variable(None, "Slenderness of the float's panels"),
    slenderness_plate=Variable(None, "Slenderness of the plate's panels"),
    unit_stress=Variable("Pa/N", "Stress for a unit load (float, column, plate)", shape=(3,)),
    fos_float_fatigue=Variable(None, "Safety factor of the float's bottom against fatigue"),
    fos_spar_fatigue=Variable(None, "Safety factor of the column against fatigue"),
    fos_plate_fatigue=Variable(None, "Safety factor of the damping plate against fatigue"),
    float_life=Variable("yr", "Fatigue life of the float's bottom"),
    spar_life=Variable("yr", "Fatigue life of the column"),
    plate_life=Variable("yr", "Fatigue life of the damping plate"),
    state_damage=Variable("1/s", "Fatigue damage (float, column, plate)", "state", (3,)),
)

declare(
    float_yield_margin=margin("The float's bottom does not yield"),
    spar_yield_margin=margin("The column neither yields nor buckles"),
    spar_wall_margin=margin("The column's wall does not buckle"),
    plate_yield_margin=margin("The damping plate does not yield"),
    float_ultimate_margin=margin("The float's panels do not collapse"),
    plate_ultimate_margin=margin("The plate's panels do not collapse"),
    float_slenderness_margin=margin("The float's panels are not too slender"),
    plate_slenderness_margin=margin("The plate's panels are not too slender"),
    float_fatigue_margin=margin("The float's bottom withstands fatigue"),
    spar_fatigue_margin=margin("The column withstands fatigue"),
    plate_fatigue_margin=margin("The damping plate withstands fatigue"),
    storm_margins=Variable(
        None,
        "The margins under the peak load, for each storm",
        "storm",
        (8,),
        least=(
            "float_yield_margin",
            "spar_yield_margin",
            "spar_wall_margin",
            "plate_yield_margin",
            "float_ultimate_margin",
            "plate_ultimate_margin",
            "float_slenderness_margin",
            "plate_slenderness_margin",
        ),
    ),
)
