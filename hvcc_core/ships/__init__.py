"""Ships: when each one is ready, and the objective's term that plans for them."""
