"""Life tables and laws; survival."""
