"""GTFS timetables: today's transit minutes, routes and backbone legs."""
