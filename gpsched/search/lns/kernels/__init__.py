"""The compiled part of the memetic search: large neighbourhood search under simulated annealing."""
