"""The host's side of the loop: keys, coefficient sets and commands for devices far away."""
