"""How a table or a list amends a day's orders.

A day remembers each order as a list last gave it. So a later list can tell what it changes itself from what
was changed by hand or by phone since, and never takes the latter back unasked.
"""
