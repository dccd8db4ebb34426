"""MS Project's XML format, MSPDI."""
