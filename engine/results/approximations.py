"""How an answer is told, alike in a model's sentences and in the window's headline."""

# What to call each method that only approximates random runs on people. A method's name means the same in every model.
APPROXIMATIONS = {
    "message_passing": "message passing",
    "microscopic": "the formula for people",
    "condensed": "the formula for groups",
    "panmictic": "the formula for one group",
    "stochastic_condensed": "random runs on the groups",
}
FEWEST_COUNTED = 20  # in a network of fewer people, an outbreak is told in shares
