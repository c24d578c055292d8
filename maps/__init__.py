"""xarray Datasets, GeoDataFrames and plain values in; maps and GIS files out."""
