"""The engines that turn lines into words. `choice.py` says which reads what, and each has a file of its own."""
