"""The headline figures, and the notices that qualify them."""
