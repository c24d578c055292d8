"""Files and services in; xarray Datasets and GeoDataFrames out."""
