"""The commands. Each parses, calls the public function of its name, and prints."""

import sys

from geofire.errors import GeofireError
from geofire.shadowing import refuse_shadows

# Here, because the commands import `maps` as they load.
try:
    refuse_shadows("data_ingest", "maps")
except GeofireError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)
