"""What the delay settings mean, and the objective's estimate of what delays will cost."""
