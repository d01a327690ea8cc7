"""What all the rest stands on: vector lanes and threads, the formulas, argument checks and saving."""
