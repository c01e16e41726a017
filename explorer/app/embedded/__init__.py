"""`explore()`: the explorer as stock Panel widgets and HoloViews plots, for notebooks and users' own Panel apps."""
