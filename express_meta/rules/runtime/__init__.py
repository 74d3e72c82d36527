"""What compiled EXPRESS calls: the operators, the built-in functions, and access to instances.

`?` is None. No operation changes an aggregate or an instance that another variable can reach.
"""
