import pytest

from zinsfuss.base.wording import speaking
from zinsfuss.cli.voice import CommandLine


class Options(CommandLine):
    def choice(self, choice):
        return " ".join(self.setting(*setting) for setting in choice.settings)


@pytest.fixture(autouse=True)
def refusals_name_options():
    """These tests load tables from Python, and follow the advice as the command line words it."""
    with speaking(Options([])):
        yield
