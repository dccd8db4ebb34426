"""Calendars and dates. A *moment* is a whole number of seconds after the project's start.

With one calendar, dates become working times before the solve, and working times become dates after it. With
several, `search/` solves relaxations in the project's working time, and schedules their solutions on the calendars.
"""
