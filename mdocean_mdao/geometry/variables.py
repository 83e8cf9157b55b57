"""What the geometry computes, and its constraints."""

from ..core.variables import Variable, declare, margin

GEOMETRY = dict(  # noqa: C408
    float_outer_diameter=Variable("m", "Diameter of the float, as it is built"),
    float_bottom_draft=Variable("m", "Draft of the float's lowest point, as it is built"),
    column_diameter=Variable("m", "Diameter of the spar's column or the stem, as it is built"),
    column_height=Variable("m", "Height of the column from its keel to its top, as it is built"),
    plate_diameter=Variable("m", "Diameter of the damping plate"),
    spar_draft=Variable("m", "Draft of the spar"),
    plate_height=Variable("m", "Outside height of the damping plate"),
    float_height=Variable("m", "Height of the float"),
    float_rim_draft=Variable("m", "Draft at the foot of the float's outer wall"),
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
    width=Variable("m", "Diameter of the wider of float and plate", largest_of="widths"),
    widths=Variable("m", "Diameters of the float and of the plate", shape=(2,)),
)

# For any device. A degree of freedom may be a length or an angle, so the matrices have no one unit.
declare(
    mass_matrix=Variable(None, "The device's own mass and inertia, in SI", shape=("dof", "dof")),
    stiffness_matrix=Variable(
        None, "Stiffness of the buoyancy and of any springs, in SI", shape=("dof", "dof")
    ),
    pto_kinematics=Variable(
        None, "Each PTO's travel in m, for a unit of each motion", shape=("pto", "dof"), steady=True
    ),
    drag_kinematics=Variable(
        None,
        "Each drag element's travel in m, for a unit of each motion",
        shape=("drag", "dof"),
        steady=True,
    ),
    drag_areas=Variable("m**2", "Each element's area times its drag coefficient", shape=("drag",)),
    drag_diameters=Variable(
        "m", "Outer and inner diameter of each element that is a disc or a ring", shape=("drag", 2)
    ),
    drag_depths=Variable("m", "Depth of each element under still water", shape=("drag",)),
    drag_offsets=Variable("m", "Distance of each element down-wave", shape=("drag",), steady=True),
    drag_directions=Variable(
        None,
        "Unit vector (down-wave, up) along which each element's drag acts",
        shape=("drag", 2),
        steady=True,
    ),
    limit_kinematics=Variable(
        None, "Each limited motion, for a unit of each motion", shape=("limit", "dof"), steady=True
    ),
    limit_bounds=Variable(
        None, "Allowed amplitude of each limited motion, in m or rad", shape=("limit",)
    ),
    limit_spans=Variable("m", "Diameter of the body, for a limit on immersion", shape=("limit",)),
)

declare(
    **GEOMETRY,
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
