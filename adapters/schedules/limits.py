"""Limits on what is read from a schedule file. Each is far above real plans; past one, the file is refused at once."""

FILE_BYTES = 200 * 10**6
XML_TAGS = 12_000_000
XML_DEPTH = 50
XER_LINES = 2_000_000
TASKS = 100_000
OUTLINE_DEPTH = 100
CALENDAR_DAYS = 2_000_000  # that the exceptions of all calendars cover together
HOURS = 24 * 366 * 100  # of one duration or lag
YEARS = range(1900, 2300)
MPXJ_SECONDS = 300
