"""What does this table say, and which tables and methods are there?"""
