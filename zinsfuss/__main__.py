from zinsfuss.cli.main import run

run()
