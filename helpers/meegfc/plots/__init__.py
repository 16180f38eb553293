"""One style, and the kinds of figure that chapters and reports share."""

from lazy_loader import attach

__getattr__, __dir__, __all__ = attach(
    __name__,
    submod_attrs={
        "brain": ["brain_maps", "label_brain"],
        "connectomes": ["connectome_matrices", "draw_edges", "strongest"],
        "directed": ["Drawing", "draw_graph", "flow_spectra", "glass_networks"],
        "interactive": ["explore_leakage", "explore_references", "explore_seed_maps"],
        "page": ["expect", "progress", "say", "self_check", "show"],
        "recordings": ["plot_spectra", "plot_stretches", "scalp_map", "shade_bad_stretches"],
        "route": ["draw_route"],
        "scalp": [
            "METRIC_NAMES",
            "REFERENCE_COLOURS",
            "REFERENCE_NAMES",
            "draw_head",
            "scalp_maps",
            "scalp_networks",
        ],
        "similarity": ["plot_corrected", "plot_ingredients", "plot_reliable_share"],
        "style": [
            "COLOURS",
            "GREEN",
            "GREY",
            "INK",
            "ORANGE",
            "PURPLE",
            "SKY",
            "SPARE",
            "WIDTH",
            "frequency_axis",
            "mean_and_error",
            "shades",
            "use_style",
        ],
    },
)
