"""From bytes to sheets, and from sheets to tables, curves and cash flows."""
