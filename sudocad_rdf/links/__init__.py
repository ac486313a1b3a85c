"""Which link stands for each mention, and the results, decisions and flags that it is chosen from."""
