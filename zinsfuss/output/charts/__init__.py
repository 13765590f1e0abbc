"""`--plot`, and `.plot()` in Python. Each module draws one kind of answer on a figure."""
