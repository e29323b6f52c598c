"""The network drawn on screen, and the tools that edit it.

There is no Qt item for each node or link, which would be too slow. Each frame is drawn in batches, from arrays:

    geometry, look, viewport    what follows from the network, from the result at one time, and from pan and zoom
    picture                     one frame of those three; it draws through links, infections, lettering and strokes
    surface                     the widget, which follows the document and paints pictures
    canvas, tools, picking      the mouse and keys, what a gesture does, and what lies under it
"""
