"""Users' files to a study: the only place that knows encodings and formats."""
