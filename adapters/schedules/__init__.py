"""Schedule files of MS Project and Primavera P6.

`reading` tells the format by the content. `mspdi` and `xer` fill the record of a plan, and `mpxj` turns other formats
into one of those two. `comparison` and `overloads` then check the unchanged plan against the file.
"""
