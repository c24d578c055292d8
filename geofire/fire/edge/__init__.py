"""A fire as its edge: rings of short segments that move outward by Huygens' principle."""
