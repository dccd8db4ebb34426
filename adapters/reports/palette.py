"""The colours of every report. They stay apart for colour-blind readers and in grey print."""

INK = "#1F2933"
MUTED = "#66727F"
RULE = "#E1E6EB"
FRONT = "#1D5C9B"
TASK = "#7FA8D1"
SLACK = "#DCE4EC"
CRITICAL = "#C8442F"
RECOMMENDED = "#12805C"
RECOMMENDED_TINT = "#DFF3EB"
BOUND = "#D98E1F"
BAND = "#FBE8C6"
USE = "#8FC1B5"
FAINT = "#C3CEDA"
DAY_OFF = "#F1F3F5"

_SERIES = ("#D98E1F", "#C8442F", "#8E4A9E", "#3E9BC7", "#12805C", "#1F2933")


def series_colour(place: int, count: int) -> str:
    """For one of up to six lines."""
    return _SERIES[place * (len(_SERIES) - 1) // max(count - 1, 1)]
