"""The canvas, and the layers that plots are painted from."""
