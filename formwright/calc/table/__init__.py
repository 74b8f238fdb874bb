"""A case for each row of a CSV file or a workbook, read and written a batch at a time."""
