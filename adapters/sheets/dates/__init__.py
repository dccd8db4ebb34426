"""What a sheet says of dates and calendars. It counts once the plan has a start date."""
