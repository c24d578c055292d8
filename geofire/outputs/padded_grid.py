"""A grid of the whole region that holds only the fire's window until it is read."""

from collections.abc import Callable
from typing import Any

import numpy as np
from xarray.backends import BackendArray
from xarray.core import indexing

from geofire.grid import Floats, Window


def padded(
    window_values: Callable[[], Floats],
    window: Window,
    shape: tuple[int, int],
    fill: float = np.nan,
) -> Any:
    """Data for an xarray variable, which loads as that of a file does."""
    lazy: Any = indexing.LazilyIndexedArray(_Padded(window_values, window, shape, fill))
    return indexing.MemoryCachedArray(indexing.CopyOnWriteArray(lazy))


class _Padded(BackendArray):
    dtype = np.dtype(np.float32)

    def __init__(
        self,
        window_values: Callable[[], Floats],
        window: Window,
        shape: tuple[int, int],
        fill: float,
    ) -> None:
        self._window_values = window_values
        self._window = window
        self.shape = shape
        self._fill = fill

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC, self._read
        )

    def _read(self, key: tuple[int | slice, ...]) -> Floats:
        values = np.full(self.shape, self._fill, np.float32)
        values[self._window.slices] = self._window_values()
        return np.asarray(values[key])
