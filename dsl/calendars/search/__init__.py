"""The front of a project on several calendars: a branch and bound whose bounds come from the user's solver.

1. `problem` sorts the statement's requirements into dates and other conditions.
2. `windows` narrows each start and finish on the real calendars.
3. `spans` and `relaxation` state a project on one calendar, in which all takes the least that it can in its window.
4. `realisation`, with `serial`, schedules that project's solutions on the calendars, and `solutions` checks them.
5. Where they fall short of the bound, `branching` splits a window, and `tree` goes on until nothing is left open.
6. `solving` runs the solver for that search, and `points` decodes what it found.
"""
