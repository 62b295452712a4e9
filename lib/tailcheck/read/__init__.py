"""Reading forecasts and prices from files as people have them.

It goes in four steps.

1. Find the table: ``source`` decodes, ``formats`` gives a grid of cells, ``grid`` finds its
   header, ``priced`` turns any prices into losses, and ``join`` and ``gather`` make one
   table of two.
2. Profile its columns: ``headers`` reads their names, ``profile`` their cells, and ``roles`` weighs
   both against what the user said.
3. Decide the layout: ``keys``, ``measures`` and ``layout`` for forecasts, and ``price_columns`` for
   prices. ``lacking`` refuses a file that has only half of what a test needs.
4. Check the cells: ``dates``, ``numbers`` and ``flags`` one by one, and ``consistency`` together.

Whatever is recognised and changed is reported in a notice. Whatever is ambiguous is refused, with
the option that settles it.
"""
