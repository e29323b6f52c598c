"""What the simple view and the workbench share: their base class, the tabs of figures, and the bars."""
