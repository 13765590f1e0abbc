"""The baseline: Python's csv module copies a file and adds one column of floats."""

import csv
import sys
from pathlib import Path


def main() -> None:
    with Path(sys.argv[1]).open(newline="") as file:
        reader, writer = csv.reader(file), csv.writer(sys.stdout)
        writer.writerow([*next(reader), "value"])
        for row in reader:
            writer.writerow([*row, float(row[-1]) / 3])


main()
