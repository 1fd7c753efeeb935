"""Map layers drawn by Matplotlib, for pictures made without a browser."""
