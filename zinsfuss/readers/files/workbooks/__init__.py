"""Workbooks. calamine reads Excel's values; what it leaves out is surveyed here."""
