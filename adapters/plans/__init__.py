"""Plans, whatever file they come from.

The reader of a format fills a `record.PlanRecord`, and `builder` turns that into a `Project`. `reading` runs both.
"""
