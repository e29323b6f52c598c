"""The simple view: who, what and what we do, beside the answer. Its Qt-free half is `contagraph.planning`."""
