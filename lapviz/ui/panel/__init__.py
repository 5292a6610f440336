"""The base class of views, and the parts that views share."""
