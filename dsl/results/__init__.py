"""What a solver found, evaluated again on the model and spelt out for the user."""
