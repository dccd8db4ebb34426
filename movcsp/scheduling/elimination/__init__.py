"""The whole time-cost front of a narrow graph, by bucket elimination of its events' times."""
