"""Widgets that draw the figures of a result, with pyqtgraph.

`LineChart` and `HeatChart` draw what they are handed and know no document, so the report can use them out of sight.
`LiveChart` ties a line chart to the document.
"""
