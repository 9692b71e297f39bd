"""A stand-in for Excel below xlwings' own engines, so that the tests run the code that a planner's machine runs.

    Lanebook → xlwings → _xlwindows.py → com.py       ↘
                       → _xlmac.py     → applescript.py → books.py, cells.py, objects.py

It follows xlwings' source and issues, and the vendors' documents. It calculates no formulas.
"""
