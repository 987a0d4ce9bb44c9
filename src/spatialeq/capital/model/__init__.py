"""The model of Kleinman, Liu and Redding, its extensions and its solvers."""
