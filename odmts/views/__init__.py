"""Tables to maps, charts and files. Nothing here imports Streamlit."""
