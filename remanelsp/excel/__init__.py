"""All that talks to a running Excel: the add-in's buttons, their check and their installation.

`system.Excel` is the interface to the program, and `windows` and `mac` implement it. No other
module here asks which system it runs on, except `attach`, which chooses, and `install`.
"""
