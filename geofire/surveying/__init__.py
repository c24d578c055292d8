"""A survey: fires at many starts of a region, under each dispatch, and where units should wait."""
