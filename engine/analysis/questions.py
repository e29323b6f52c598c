"""The optional keys of a study that ask more than one run can answer."""

from contagraph.engine.study.spec import Spec


class Questions(Spec):
    pass
