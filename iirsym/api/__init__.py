"""The objects that `iirsym` exports."""
