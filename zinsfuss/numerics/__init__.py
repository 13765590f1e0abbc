"""Arrays, roots, series and quadrature. Nothing here knows of interest."""
