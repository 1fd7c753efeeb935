"""The Data page: uploads, questions, problems and the preview."""
