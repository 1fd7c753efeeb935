"""What the Riders, Costs, Present and How it works pages are built from."""
