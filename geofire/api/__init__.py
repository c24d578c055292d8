"""The public functions, one module each, and what joins the three packages for them."""
