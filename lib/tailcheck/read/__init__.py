"""Reading forecasts and prices from files as people have them.

Whatever is recognised and changed is reported in a notice. Whatever is ambiguous is refused, with
the option that settles it.
"""
