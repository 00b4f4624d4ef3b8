"""Plotly figures of datasets and schedules. Nothing here imports Streamlit."""
