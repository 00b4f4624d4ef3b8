"""The jobs that a workspace runs in the background, such as a solve or the morning's update."""
