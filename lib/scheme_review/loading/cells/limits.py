"""The most that is read. Each is far above real use, and keeps a bad file from filling memory."""

MEGABYTE = 1_000_000

FILE_BYTES = 20 * MEGABYTE
UNZIPPED_BYTES = 50 * MEGABYTE
CELLS = 1_500_000  # In the rectangle from A1 to the last cell in use.
ROWS = 100_000
ELEMENTS = 300_000  # Of a workbook's XML, held at once.
PERIODS = 400  # A triangle's rows, or its columns.
NUMBER = 1e15

COMMENTARY_BYTES = MEGABYTE
SETTINGS_BYTES = 250_000
SETTINGS_DEPTH = 30
SETTINGS_VALUES = 100_000  # With every alias written out.

PROBLEMS_SHOWN = 40  # For one file.
