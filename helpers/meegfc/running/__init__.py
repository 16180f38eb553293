"""Running notebooks through papermill: one, a sweep of many, here or on a cluster."""

from lazy_loader import attach

__getattr__, __dir__, __all__ = attach(
    __name__, submod_attrs={"results": ["read_results", "record"]}
)
