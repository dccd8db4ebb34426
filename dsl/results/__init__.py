"""What a solver found, evaluated again on the model and decoded into the user's names and units."""
