"""The part of the learning solver that knows nothing of schedules: bounds, nogoods, differences and linear sums."""
