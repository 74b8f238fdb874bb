"""Limits on size. Each is well above real use, and is there so that a slip is refused at once."""

CASES = 1_000_000
"""Points of a sweep, all its ranges and repeated arguments multiplied together."""
EXACT_CASES = 10_000
"""The same with ``--digits``, which takes milliseconds a case."""
DIGITS = 1_000
NUMBER_LENGTH = 1_100
EXPONENT = 1_000
CURVES = 24
LINE_LENGTH = 1_000_000
"""Characters in one row of a text table."""
ROWS_ABOVE_HEADER = 100
WORKBOOK_BYTES = 500_000_000
"""A workbook's size once it is unpacked."""

# Set by the xlsx format.
SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CELL_LENGTH = 32_767
