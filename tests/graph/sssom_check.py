"""Prints how many mappings the sssom package reads from each file, once they have passed its validation."""

import sys
import traceback

from sssom.parsers import parse_sssom_table
from sssom.validators import validate

for path in sys.argv[1:]:
    try:
        table = parse_sssom_table(path)
        validate(table)
        print(len(table.df))
    except Exception:
        traceback.print_exc()
        print("invalid")
