"""Measures what stays allocated."""

import gc
import sys
import tracemalloc


def bytes_in_use():
    """While tracemalloc runs. Python's own cache of attribute names is bounded, but fills for a long time."""
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
    gc.collect()
    return tracemalloc.get_traced_memory()[0]
