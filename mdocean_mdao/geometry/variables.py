"""What the geometry computes, and its constraints."""

from ..core.variables import Variable, declare, margin

declare(
    plate_diameter=Variable("m", "Diameter of the damping plate"),
    spar_draft=Variable("m", "Draft of the spar"),
    plate_height=Variable("m", "Outside height of the damping plate"),
    float_height=Variable("m", "Height of the float"),
    float_rim_draft=Variable("m", "Draft at the float's rim"),
    float_inner_diameter=Variable("m", "Diameter of the float's hole"),
    float_flat_diameter=Variable("m", "Diameter of the flat part of the float's bottom"),
    travel_up=Variable("m", "Room for the float to rise on the spar"),
    travel_down=Variable("m", "Room for the float to fall to the plate"),
    float_displacement=Variable("kg", "Mass of the float with its ballast"),
    spar_displacement=Variable("kg", "Mass of the spar with its ballast"),
    float_stiffness=Variable("N/m", "Hydrostatic stiffness of the float"),
    spar_stiffness=Variable("N/m", "Hydrostatic stiffness of the spar"),
    float_mass=Variable("kg", "Steel in the float"),
    column_mass=Variable("kg", "Steel in the column"),
    plate_mass=Variable("kg", "Steel in the damping plate"),
    structural_mass=Variable("kg", "Steel in the device"),
    float_plating_mass=Variable("kg", "Steel in the float's bottom, deck, walls and bulkheads"),
    float_stiffener_mass=Variable("kg", "Steel in the float's stiffeners"),
    pto_tube_mass=Variable("kg", "Steel in the six PTO tubes"),
    column_wall_mass=Variable("kg", "Steel in the column's wall"),
    ring_mass=Variable("kg", "Steel in the column's rings"),
    cap_mass=Variable("kg", "Steel in the column's end caps"),
    plate_skin_mass=Variable("kg", "Steel in the plate's skin"),
    plate_stiffener_mass=Variable("kg", "Steel in the plate's stiffeners"),
    girder_mass=Variable("kg", "Steel in the plate's girders"),
    float_ballast_fraction=Variable(None, "Float's ballast over the room for it"),
    spar_ballast_fraction=Variable(None, "Spar's ballast over the room for it"),
    metacentric_height=Variable("m", "Metacentric height"),
)

declare(
    float_ballast_min_margin=margin("The float's steel is light enough to float"),
    float_ballast_max_margin=margin("The float has room for its ballast"),
    spar_ballast_min_margin=margin("The spar's steel is light enough to float"),
    spar_ballast_max_margin=margin("The spar has room for its ballast"),
    upright_margin=margin("The metacentric height is positive"),
    float_width_margin=margin("The float is wider than its hole"),
    room_above_margin=margin("The spar is tall enough for the stroke"),
    room_below_margin=margin("The float clears the plate over the stroke"),
    plate_fit_margin=margin("The plate's steel is no thicker than the plate"),
    stiffener_fit_margin=margin("The float's stiffeners fit in half its height"),
    sea_bed_margin=margin("The spar's draft is at most 90% of the depth"),
)
