"""Workbooks. xlrd reads xls, and calamine the values of xlsx and xlsb. The rest is read here."""
