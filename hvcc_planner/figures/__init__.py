"""Plotly figures and Gantt charts of datasets and schedules. Nothing here imports Streamlit."""
