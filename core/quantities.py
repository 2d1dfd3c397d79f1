"""The unit of every key and every result, by its name. Input and output both convert by it."""

#: For each of our units, the names that are in it. `site.x` is the x within `site`.
_NAMES = {
    "mm": """
        depth half_width radius slot span crack width diameter length thickness smoothing near
        offset end_distance plate_thickness attachment_thickness leg half_length
        crack_min crack_max grain_size peterson_length neuber_length
        site.x site.y sites.x sites.y von_mises_site.x von_mises_site.y root_radius bore
        a0 a_max a_arrest a_restart a_tolerable a_searched
        final_crack a_final critical_crack fracture_crack collapse_crack plastic_zone
        half_length_final critical_half_length
        critical_distance control_radius radius_lower radius_upper
    """,
    "1/mm": "dY_da",
    "degrees": "angle toe_angle slant corner_angle kink_angle theta phi worst_phi",
    "MPa": """
        stress face_stress young T peak_stress stress_range stress_amplitude
        peak_compression peak_von_mises stress_tension stress_bending stress_torsion
        fatigue_limit_range fatigue_limit_amplitude ultimate_strength yield_strength
        notched_limit_range notched_limit_range_net initiation_limit_range
        shear_limit_range
        critical_stress fracture_stress collapse_stress
    """,
    "N": "force force_range robust_force_range critical_force",
    "N mm": "moment torque critical_moment",
    "MPa sqrt(m)": """
        K_I K_II K_III K_error threshold_range threshold_amplitude
        K_eq K_max delta_K delta_K_crack delta_K_half_length toughness growth_toughness
    """,
    "MPa m^p": "H_I H_III H_klusak H_th_range H_th_range_klusak",
    # Keys that take no unit. A drawing's `axis` is in the drawing's own.
    "": """
        sides biaxial_ratio shear_ratio
        poisson axis rtol exponent load_ratio fatigue_limit_load_ratio
        torsion_limit_ratio barrier_exponent walker_exponent crack_shape_factor
        cycles growth_coefficient growth_exponent threshold_load_ratio threshold_exponent
        toughness_exponent threshold_coefficient threshold_coefficient_negative
        constraint_factor flow_ratio
    """,
}
UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}
UNITS |= {
    f"{load}_{measure}": UNITS[load]
    for load in ("stress", "force", "moment", "torque")
    for measure in ("range", "amplitude", "max", "min", "mean")
}


def unit_of(name: str) -> str:
    """Our unit for a key or a result; "" for a pure number, or for a user's own parameter."""
    return UNITS.get(name, "")
